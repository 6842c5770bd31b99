import { recordType } from './define';

/** The ledger of paid time: terms, charges, trials, and what an admin has given or ended. */
export const grant = recordType({
  singularName: 'grant',
  pluralName: 'grants',
  displayName: 'Access grant',
  attributes: {
    userId: { type: 'string' },
    environment: { type: 'string' },
    paymentId: { type: 'string' },
    productId: { type: 'string' },
    product: { type: 'string' },
    tier: { type: 'string' },
    rank: { type: 'integer' },
    seats: { type: 'integer' },
    months: { type: 'integer' },
    paidAt: { type: 'datetime' },
    kind: { type: 'string' },
    startsAt: { type: 'biginteger' },
    endsAt: { type: 'biginteger' },
    subscriptionId: { type: 'string' },
    reason: { type: 'text' },
    actor: { type: 'text' },
    requestKey: { type: 'string', private: true },
    requestHash: { type: 'string', private: true },
  },
  indexes: {
    user: { columns: ['user_id'] },
    created: { columns: ['created_at', 'id'] },
    request: { columns: ['request_key'], type: 'unique' },
  },
});
