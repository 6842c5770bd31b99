import { recordType } from './define';
import { followedAttributes, followedIndexes } from './lease';

export const invoice = recordType({
  singularName: 'invoice',
  pluralName: 'invoices',
  displayName: 'Invoice',
  attributes: {
    ...followedAttributes(),
    providerInvoiceId: { type: 'string' },
    number: { type: 'string' },
    currency: { type: 'string' },
    amountMinor: { type: 'biginteger' },
    dueMinor: { type: 'biginteger' },
    recipientName: { type: 'text' },
    recipientEmail: { type: 'string' },
    dueDate: { type: 'string' },
    payerUrl: { type: 'text' },
    items: { type: 'json' },
    error: { type: 'text' },
    erasedAt: { type: 'datetime' },
    draft: { type: 'json', private: true },
    actionKey: { type: 'string', private: true },
    isQuiet: { type: 'boolean', private: true },
  },
  indexes: {
    ...followedIndexes(),
    provider: { columns: ['provider_invoice_id', 'provider', 'environment'], type: 'unique' },
  },
});
