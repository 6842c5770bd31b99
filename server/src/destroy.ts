import { service, type Context } from './services/lookup';

export async function destroy({ strapi }: Context): Promise<void> {
  await service(strapi, 'background').stop();
  // Counts are not worth a failed shutdown, as when the database has already gone.
  await service(strapi, 'metrics')
    .flush()
    .catch(() => undefined);
  await service(strapi, 'shared').close();
}
