import type { Attribute } from './define';

/** The attributes of a record that follows a provider, and that one caller at a time may settle. */
export const followedAttributes = (): Record<string, Attribute> => ({
  provider: { type: 'string' },
  environment: { type: 'string' },
  state: { type: 'string' },
  account: { type: 'string', private: true },
  site: { type: 'string', private: true },
  reach: { type: 'string', private: true },
  requestKey: { type: 'string', private: true },
  requestHash: { type: 'string', private: true },
  checks: { type: 'integer', private: true },
  // Scheduling uses epoch milliseconds, which mean the same in every instance's time zone.
  dueAt: { type: 'biginteger', private: true },
  leaseToken: { type: 'string', private: true },
  leaseUntil: { type: 'biginteger', private: true },
});

export const followedIndexes = () => ({
  request: { columns: ['request_key'], type: 'unique' as const },
  created: { columns: ['created_at', 'id'] },
  state: { columns: ['state', 'created_at'] },
  due: { columns: ['due_at'] },
});
