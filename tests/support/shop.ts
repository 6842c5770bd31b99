import { randomUUID } from 'node:crypto';

import { client } from './http';
import type { Site } from './site';

export const OPEN_SHOP = { PAY_NOW_CHECKOUT_LIMIT: 'off' };

async function grantAll(strapi: any) {
  const users = (name: string) => strapi.db.query(`plugin::users-permissions.${name}`);
  const actions = Object.keys(strapi.controller('plugin::pay-now.storefront'))
    .map((name) => `plugin::pay-now.storefront.${name}`)
    .concat('api::members.members.read', 'api::article.article.find');
  for (const { id: role } of await users('role').findMany()) {
    for (const action of actions) await users('permission').create({ data: { action, role } });
  }
}

/** A site as its visitors meet it. */
export function shopOf(site: Site) {
  const api = (token?: string, url = site.app.url) => client(`${url}/api/pay-now`, token);

  /** Calls the Document Service for a product or a price. */
  const save = (type: string, action: string, params: object) =>
    site.app.run(
      (strapi, input: any) => {
        const documents = strapi.documents(`plugin::pay-now.${input.type}`);
        return documents[input.action](input.params);
      },
      { type, action, params },
    );

  const checkout = (key: string, more = {}, token?: string) =>
    api(token).post('/checkout', { items: [{ price: key }], ...more });

  return {
    api,
    save,
    checkout,
    open: () => site.app.run(grantAll),
    product: ({ documentId }: any) => save('product', 'findOne', { documentId }),

    async counts({ documentId }: any) {
      const { stock, reserved, sold } = await save('product', 'findOne', { documentId });
      return { stock, reserved, sold };
    },

    /** A product with one price. Gives the product, with the price's `key` and `priceId`. */
    async sell(product: object = {}, price: object = {}) {
      const made = await save('product', 'create', { data: { name: 'Thing', ...product } });
      const data = {
        key: randomUUID(),
        amount: '10',
        currency: 'USD',
        product: made.documentId,
        ...price,
      };
      const { key, documentId: priceId } = await save('price', 'create', { data });
      return { ...made, key, priceId };
    },

    async buy(key: string, token?: string, more = {}) {
      const { data, text } = await checkout(key, more, token);
      if (!data) throw new Error(text);
      await site.comeBack(data);
      await site.idle();
      return site.read(data);
    },

    async member(): Promise<{ token: string; id: string }> {
      const username = randomUUID();
      const data = {
        username,
        email: `${username}@example.com`,
        provider: 'local',
        confirmed: true,
      };
      return site.app.run(async (strapi, input) => {
        const users = strapi.plugin('users-permissions');
        const roles = strapi.db.query('plugin::users-permissions.role');
        const role = (await roles.findOne({ where: { type: 'authenticated' } })).id;
        const user = await users.service('user').add({ ...input, role });
        // Some tests move the clock by years.
        const token = await users.service('jwt').issue({ id: user.id }, { expiresIn: '50y' });
        return { id: user.documentId, token };
      }, data);
    },

    create: (input: object) =>
      site.app.run(
        (strapi, given) => strapi.plugin('pay-now').service('checkout').create(given),
        input,
      ),
  };
}
