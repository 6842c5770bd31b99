import type { Core } from '@strapi/strapi';

import { CHECKLIST, publishArticles, upload } from './articles';

export const MEMBER = { username: 'member', email: 'member@example.com' };

const PRODUCTS = [
  {
    name: 'Field guide',
    description: 'A checklist for a first balcony, to download.',
    file: CHECKLIST,
    prices: [{ key: 'guide', amount: '9.00' }],
  },
  {
    name: 'Enamel mug',
    description: 'Holds 350 ml. There are only a few.',
    needsShipping: true,
    stock: 25,
    prices: [{ key: 'mug', amount: '14.50' }],
  },
  {
    name: 'A tip',
    description: 'For seeds and soil. Give what you like.',
    prices: [{ key: 'tip', amount: '1.00', buyerChooses: true, suggestions: '3; 5; 10' }],
  },
  {
    name: 'Members’ pass',
    description: 'Opens the members’ articles for a fixed time. It does not renew.',
    tier: 'basic',
    rank: 1,
    seats: 2,
    prices: [
      { key: 'pass-1', amount: '24.00', months: 1 },
      { key: 'pass-3', amount: '66.00', months: 3 },
      { key: 'pass-12', amount: '220.00', months: 12 },
    ],
  },
  {
    name: 'Basic',
    description: 'The members’ articles, month by month.',
    tier: 'basic',
    rank: 1,
    prices: [{ key: 'basic-monthly', amount: '19.99', interval: 'month' }],
  },
  {
    name: 'Pro',
    description: 'Every article for members, for a household of five.',
    tier: 'pro',
    rank: 2,
    seats: 5,
    prices: [
      { key: 'pro-monthly', amount: '29.99', interval: 'month' },
      { key: 'pro-yearly', amount: '299.00', interval: 'year', trialDays: 14 },
    ],
  },
];

const storefront = (...names: string[]) =>
  names.map((name) => `plugin::pay-now.storefront.${name}`);
const FOR_ALL = [
  ...storefront('products', 'config', 'checkout', 'payment', 'confirm', 'pay', 'accountLink'),
  ...storefront('quote'),
  'api::article.article.find',
  'api::article.article.findOne',
];
const ACTIONS = {
  public: FOR_ALL,
  authenticated: [
    ...FOR_ALL,
    ...storefront('me', 'myPayments', 'claim', 'subscribe', 'previewChange', 'changeSubscription'),
    ...storefront('cancelSubscription', 'reactivateSubscription', 'portal'),
    'api::members.members.read',
  ],
};

/** Sample products and articles, the routes opened to visitors, and one site user. Does nothing a second time. */
export async function openShop(strapi: Core.Strapi, password: string): Promise<void> {
  if (await strapi.documents('plugin::pay-now.product').count({})) return;
  await publishArticles(strapi);
  for (const { prices, file, ...product } of PRODUCTS) {
    const data = { ...product, download: file && (await upload(strapi, file)) };
    const { documentId } = await strapi.documents('plugin::pay-now.product').create({ data });
    for (const price of prices) {
      await strapi
        .documents('plugin::pay-now.price')
        .create({ data: { ...price, currency: 'USD', product: documentId } });
    }
  }
  await strapi
    .documents('plugin::pay-now.discount')
    .create({ data: { code: 'SPRING', percentOff: '10' } });

  const users = (name: string) => strapi.db.query(`plugin::users-permissions.${name}`);
  for (const [type, actions] of Object.entries(ACTIONS)) {
    const { id: role } = (await users('role').findOne({ where: { type } })) as { id: number };
    for (const action of actions) await users('permission').create({ data: { action, role } });
    if (type === 'public') continue;
    await strapi
      .service('plugin::users-permissions.user')
      .add({ ...MEMBER, password, role, provider: 'local', confirmed: true });
  }
}
