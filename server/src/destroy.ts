import { service, type Context } from './services/lookup';

export async function destroy({ strapi }: Context): Promise<void> {
  await service(strapi, 'background').stop();
  await service(strapi, 'shared').close();
}
