import { recordType } from './define';

/** A numbered receipt, credit note or correction. It is written once, and never changed. */
export const receipt = recordType({
  singularName: 'receipt',
  pluralName: 'receipts',
  displayName: 'Numbered receipt',
  attributes: {
    paymentId: { type: 'string' },
    position: { type: 'integer' },
    movementId: { type: 'string' },
    kind: { type: 'string' },
    series: { type: 'string' },
    sequence: { type: 'integer' },
    number: { type: 'string' },
    parts: { type: 'json' },
    sheet: { type: 'json' },
  },
  indexes: {
    payment: { columns: ['payment_id', 'position'], type: 'unique' },
    number: { columns: ['series', 'sequence'], type: 'unique' },
  },
});
