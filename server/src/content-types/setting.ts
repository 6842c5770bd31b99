import { recordType } from './define';

export const setting = recordType({
  singularName: 'setting',
  pluralName: 'settings',
  displayName: 'Pay Now setting',
  attributes: {
    name: { type: 'string' },
    value: { type: 'text', private: true },
  },
  indexes: { name: { columns: ['name'], type: 'unique' } },
});
