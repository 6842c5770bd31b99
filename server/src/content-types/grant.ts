import { recordType } from './define';

/** Months of access that a payment bought. It counts while that payment's money is there. */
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
  },
  indexes: { user: { columns: ['user_id'] } },
});
