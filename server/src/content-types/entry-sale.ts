import { recordType } from './define';

/** Which payments have one of the site's entries in their cart. The payment says whose it is, and whether it is paid. */
export const entrySale = recordType({
  singularName: 'entry-sale',
  pluralName: 'entry-sales',
  displayName: 'Entry sale',
  attributes: {
    paymentId: { type: 'string' },
    entryType: { type: 'string' },
    entryId: { type: 'string' },
    quantity: { type: 'integer' },
    slot: { type: 'string', private: true },
  },
  indexes: {
    payment: { columns: ['payment_id'] },
    entry: { columns: ['entry_id', 'id'] },
    slot: { columns: ['slot'], type: 'unique' },
  },
});
