import { recordType } from './define';

/** Something that one instance does now and then on behalf of all. */
export const task = recordType({
  singularName: 'task',
  pluralName: 'tasks',
  displayName: 'Pay Now task',
  attributes: {
    name: { type: 'string' },
    dueAt: { type: 'biginteger' },
    // Where the last run got to.
    mark: { type: 'string' },
  },
  indexes: { name: { columns: ['name'], type: 'unique' } },
});
