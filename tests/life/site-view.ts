// What the site knows and shows, once things have settled.
import { client } from '../support/http';
import { groupBy } from './books';
import type { Person } from './person';
import type { Stage } from './stage';

async function readSite(strapi: any, userIds: string[]) {
  const rows = (table: string, columns: string) =>
    strapi.db.getConnection(table).select(columns.split(' '));
  const service = strapi.plugin('pay-now').service('access');
  const access: Record<string, object> = {};
  for (let at = 0; at < userIds.length; at += 8)
    await Promise.all(
      userIds.slice(at, at + 8).map(async (id) => {
        const { tier, access: held } = await service.of(id);
        const tiers = [];
        for (const each of held.length ? ['basic', 'pro'] : [])
          if (await service.allows(id, { tier: each })) tiers.push(each);
        access[id] = { tier, held, tiers };
      }),
    );
  return {
    access,
    payments: await strapi.db
      .getConnection('pay_now_payments')
      .select(
        'document_id',
        'state',
        'subscription_id',
        'invoice_id',
        'open_movements',
        'amount_minor',
      )
      .select(
        strapi.db.connection.raw(
          'case when shipping_address is null then 0 else 1 end as has_address',
        ),
      ),
    taxes: (await rows('pay_now_payments', 'document_id cart').whereNotNull('paid_at')).map(
      ({ document_id, cart }: any) => {
        const { place, taxMinor } = (typeof cart === 'string' ? JSON.parse(cart) : cart) ?? {};
        return { document_id, country: place?.country, taxMinor };
      },
    ),
    movements: await rows('pay_now_movements', 'payment_id type state provider_id amount_minor'),
    subscriptions: await rows('pay_now_subscriptions', 'document_id user_id state'),
    invoices: await rows('pay_now_invoices', 'document_id state'),
    disputes: await rows('pay_now_disputes', 'document_id provider_dispute_id state'),
    orders: await rows('orders', 'payment'),
    alarms: await rows('pay_now_tasks', 'name').where('name', 'like', 'unreachable.%'),
  };
}

/** The open records that the admin is told cannot be reached. */
export async function unreachable({ admin }: Stage): Promise<any[]> {
  const all = [];
  for (let page = 1; ; page++) {
    const data = (await admin.get(`/unreachable?pageSize=100&page=${page}`)).data ?? [];
    all.push(...data);
    if (data.length < 100) return all;
  }
}

/** The titles of the articles that each user can read, for those who have tried to buy one. */
async function readable(stage: Stage, people: Person[]) {
  const titles: Record<string, string[]> = {};
  for (const { diary, api } of people) {
    if (diary.deletedAt || !diary.checkouts.some(({ entry }) => entry)) continue;
    const { data } = await stage.ask(() => client(stage.url, api.token).get('/api/articles'));
    titles[diary.userId] = data.filter(({ body }: any) => body).map(({ title }: any) => title);
  }
  return titles;
}

export async function viewOf(stage: Stage, people: Person[]) {
  const site = await stage.site.app.run(
    readSite,
    people.map(({ diary }) => diary.userId),
  );
  const by = (rows: any[], keyOf: (row: any) => string) => groupBy(rows, undefined, keyOf);
  const { attention } = (await stage.admin.get('/overview')).data;
  return {
    access: site.access as Record<string, { tier: string; held: any[]; tiers: string[] }>,
    readable: await readable(stage, people),
    /** Of a checkout, a subscription or an invoice. */
    paymentsOf: by(
      site.payments,
      (row) => row.subscription_id ?? row.invoice_id ?? row.document_id,
    ),
    taxOf: by(site.taxes, (row) => row.document_id),
    movementsOf: by(site.movements, (row) => row.payment_id),
    ordersOf: by(site.orders, (row) => row.payment),
    subscriptionsOf: by(site.subscriptions, (row) => row.user_id),
    invoice: by(site.invoices, (row) => row.document_id),
    dispute: by(site.disputes, (row) => row.provider_dispute_id),
    hasAlerted: site.alarms.length > 0,
    concerns: new Set<string>(attention.map(({ concern }: any) => concern)),
    unreachable: new Set((await unreachable(stage)).map(({ id }) => id)),
  };
}

export type View = Awaited<ReturnType<typeof viewOf>>;
