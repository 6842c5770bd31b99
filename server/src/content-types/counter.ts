import { recordType } from './define';

export const counter = recordType({
  singularName: 'counter',
  pluralName: 'counters',
  displayName: 'Pay Now counter',
  attributes: {
    name: { type: 'string' },
    // The start of the stretch of time that is counted, in epoch milliseconds.
    period: { type: 'biginteger' },
    value: { type: 'biginteger' },
  },
  indexes: { period: { columns: ['period', 'name'], type: 'unique' } },
});
