import { recordType } from './define';

/** A capture, a refund, or a change to a hold. One that the site asks for is stored first. */
export const movement = recordType({
  singularName: 'movement',
  pluralName: 'movements',
  displayName: 'Capture or refund',
  attributes: {
    paymentId: { type: 'string' },
    provider: { type: 'string' },
    environment: { type: 'string' },
    type: { type: 'string' },
    state: { type: 'string' },
    currency: { type: 'string' },
    amountMinor: { type: 'biginteger' },
    feeMinor: { type: 'biginteger' },
    netMinor: { type: 'biginteger' },
    providerId: { type: 'string' },
    captureId: { type: 'string' },
    occurredAt: { type: 'biginteger' },
    note: { type: 'text' },
    error: { type: 'text' },
    isUnconfirmed: { type: 'boolean', private: true },
    request: { type: 'json', private: true },
    requestKey: { type: 'string', private: true },
  },
  indexes: {
    payment: { columns: ['payment_id'] },
    provider: { columns: ['provider_id', 'provider', 'environment'], type: 'unique' },
    request: { columns: ['request_key'], type: 'unique' },
    occurred: { columns: ['environment', 'state', 'occurred_at'] },
  },
});
