import type { Site } from '../support/site';

export const ENCRYPTION_KEY = 'the-key-of-the-sample-databases';

/** All that the plugin shows of its records, by the route that shows it. */
export async function readEverything(site: Site, userId: string): Promise<Record<string, any>> {
  const answers: Record<string, any> = {};
  const read = async (path: string) => (answers[path] = (await site.admin.get(path)).data);
  for (const list of ['/payments', '/invoices', '/subscriptions']) {
    for (const { id } of (await site.admin.get(list)).data) {
      const { documents = [] } = await read(`${list}/${id}`);
      // A link is new each time, so it stands for the kind of file that it opens.
      for (const each of documents) each.url = (await fetch(each.url)).headers.get('content-type');
    }
  }
  for (const path of [
    '/access',
    '/disputes',
    '/webhooks',
    '/deliveries',
    '/audits/latest',
    '/overview',
    '/payments?search=zoe@example.com',
  ])
    await read(path);
  const { webhookAddresses, currencies, ...settings } = (await site.admin.get('/settings')).data;
  const products = (await site.visitor.get('/api/pay-now/products')).data;
  const access = await site.app.run(
    (strapi, id) => strapi.plugin('pay-now').service('access').of(id),
    userId,
  );
  return { ...answers, settings, products, access };
}
