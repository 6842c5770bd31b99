import type { Attribute } from './define';

/** The attributes of a record that is worked off in the background, with retries. */
export const jobAttributes = (): Record<string, Attribute> => ({
  paymentId: { type: 'string' },
  // The invoice or subscription that it is about.
  recordId: { type: 'string' },
  state: { type: 'string' },
  failures: { type: 'integer' },
  error: { type: 'text' },
  dueAt: { type: 'biginteger', private: true },
  // When it was done; emptied once it has been pruned.
  keptSince: { type: 'biginteger', private: true },
});

export const jobIndexes = () => ({
  due: { columns: ['due_at'] },
  kept: { columns: ['kept_since'] },
  created: { columns: ['created_at', 'id'] },
  state: { columns: ['state', 'created_at'] },
  payment: { columns: ['payment_id'] },
  record: { columns: ['record_id'] },
});
