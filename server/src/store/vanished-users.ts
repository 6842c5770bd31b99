import type { Core } from '@strapi/strapi';

import type { VanishedUser, VanishedUsers } from '../../../contracts/health';
import type { Environment } from '../../../contracts/plugin';
import { grant } from '../content-types/grant';
import { payment } from '../content-types/payment';
import { subscription } from '../content-types/subscription';
import { KEPT_STATES } from '../domain/payment';
import { BILLABLE_STATES } from '../domain/subscription';
import { deletedUsers } from './deleted-users';
import { queryOn, runOn, type Query } from './query';
import { siteUsers } from './site-users';

const SHOWN = 20;
const PAYMENTS = payment.schema.collectionName;

/** Whether `months` after `paid_at` is later than the bound time. SQLite stores milliseconds. */
const OUTLASTS: Record<string, string> = {
  postgres: "paid_at + months * interval '1 month' > ?",
  mysql: 'date_add(paid_at, interval months month) > ?',
  sqlite: "strftime('%s', paid_at / 1000, 'unixepoch', months || ' months') * 1000 > ?",
};

// A term ends after its own months and all that were bought later, unless a later one ends later.
const MONTHS_FROM_HERE =
  'sum(case when bought.months > 12000 then 12000 else bought.months end) over (partition by bought.user_id, bought.product_id order by bought.paid_at desc) as months';

/** Users who are gone, though they can still be billed or have access that is still running. */
export async function vanishedUsers(
  strapi: Core.Strapi,
  environment: Environment,
  now = Date.now(),
): Promise<VanishedUsers> {
  const users = siteUsers(strapi);
  if (!users.isInstalled()) return { count: 0, users: [] };
  const { connection, dialect } = strapi.db;
  const note = () => deletedUsers(strapi).namedIn('bought.user_id');
  const ofMissing = (name: string): Query =>
    queryOn(strapi, `${name} as bought`)
      .where('bought.environment', environment)
      .whereNotExists(users.namedIn('bought.user_id'));

  const laterEnd = (): Query =>
    queryOn(strapi, `${grant.schema.collectionName} as ending`)
      .select('ending.id')
      .where({ 'ending.kind': 'end', 'ending.environment': environment })
      .whereRaw('?? = ??', ['ending.user_id', 'bought.user_id'])
      .whereRaw('?? = ??', ['ending.product_id', 'bought.product_id'])
      .whereRaw('?? >= ??', ['ending.paid_at', 'bought.paid_at']);

  // Billing matters however the user went. Access matters only if nobody meant them to go.
  const subscribers = ofMissing(subscription.schema.collectionName)
    .select('user_id', 'document_id as subscription_id', connection.raw('null as payment_id'))
    .where(
      (any) =>
        void any
          .whereIn('state', BILLABLE_STATES)
          .orWhere((all) => void all.where('access_until', '>', now).whereNotExists(note())),
    );
  const terms = ofMissing(grant.schema.collectionName)
    .select('user_id', 'payment_id', 'paid_at', connection.raw(MONTHS_FROM_HERE))
    .whereNotExists(note())
    .whereNotExists(laterEnd())
    .whereNotNull('months')
    .where(
      (any) =>
        void any.whereNull('payment_id').orWhereExists(
          queryOn(strapi, `${PAYMENTS} as paid`)
            .select('paid.id')
            .whereRaw('?? = ??', ['paid.document_id', 'bought.payment_id'])
            // The expression keeps SQLite off the index of states.
            .whereRaw(`coalesce(??, '') in (${KEPT_STATES.map(() => '?').join()})`, [
              'paid.state',
              ...KEPT_STATES,
            ]),
        ),
    );
  const gifts = ofMissing(grant.schema.collectionName)
    .select('user_id', connection.raw('null as subscription_id'), 'payment_id')
    .where('kind', 'gift')
    .where('ends_at', '>', now)
    .whereNotExists(laterEnd())
    .whereNotExists(note());
  const members = connection
    .select('user_id', connection.raw('null as subscription_id'), 'payment_id')
    .from(terms.as('terms'))
    .whereRaw(OUTLASTS[dialect.client] as string, [new Date(now)]);

  const rows = await runOn<(Omit<VanishedUser, 'email'> & { total: unknown })[]>(
    strapi,
    PAYMENTS,
    (query) =>
      query
        .from(subscribers.unionAll([members, gifts]).as('gone'))
        .select('user_id as userId', connection.raw('count(*) over () as total'))
        .max({ subscriptionId: 'subscription_id', paymentId: 'payment_id' })
        .groupBy('user_id')
        // Those who are still billed come first.
        .orderByRaw('max(subscription_id) is null, user_id')
        .limit(SHOWN),
  );

  const addresses = await runOn<Record<string, string | null>[]>(strapi, PAYMENTS, (query) =>
    query
      .select('user_id', 'customer_email', 'payer_email')
      .whereIn(
        'user_id',
        rows.map(({ userId }) => userId),
      )
      .orderBy('id'),
  );
  const emails = new Map(
    addresses
      .map((row) => [row.user_id, row.customer_email ?? row.payer_email] as const)
      .filter(([, email]) => email),
  );
  return {
    count: Number(rows[0]?.total ?? 0),
    users: rows.map(({ total, ...user }) => ({ ...user, email: emails.get(user.userId) ?? null })),
  };
}
