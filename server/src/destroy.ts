import { servicesOf, type Context } from './wiring';

export async function destroy({ strapi }: Context): Promise<void> {
  const { background, metrics, shared } = servicesOf(strapi);
  await background.stop();
  // Counts are not worth a failed shutdown, as when the database has already gone.
  await metrics.flush().catch(() => undefined);
  await shared.close();
}
