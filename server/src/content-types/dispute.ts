import { recordType } from './define';

export const dispute = recordType({
  singularName: 'dispute',
  pluralName: 'disputes',
  displayName: 'Dispute',
  attributes: {
    provider: { type: 'string' },
    environment: { type: 'string' },
    providerDisputeId: { type: 'string' },
    paymentId: { type: 'string' },
    state: { type: 'string' },
    outcome: { type: 'string' },
    reason: { type: 'string' },
    currency: { type: 'string' },
    amountMinor: { type: 'biginteger' },
    respondBy: { type: 'datetime' },
    url: { type: 'text' },
    reach: { type: 'string', private: true },
    // When the provider was asked. An answer to an earlier question never replaces a later one.
    askedAt: { type: 'biginteger', private: true },
  },
  indexes: {
    provider: { columns: ['provider_dispute_id', 'provider', 'environment'], type: 'unique' },
    payment: { columns: ['payment_id'] },
    state: { columns: ['state', 'created_at'] },
  },
});
