import { recordType } from './define';

export const audit = recordType({
  singularName: 'audit',
  pluralName: 'audits',
  displayName: 'Audit',
  attributes: {
    provider: { type: 'string' },
    environment: { type: 'string' },
    state: { type: 'string' },
    startsAt: { type: 'biginteger' },
    endsAt: { type: 'biginteger' },
    // Everything before this has been compared.
    doneUntil: { type: 'biginteger' },
    reportedUntil: { type: 'biginteger' },
    progress: { type: 'integer' },
    compared: { type: 'integer' },
    findingCount: { type: 'integer' },
    findings: { type: 'json' },
    error: { type: 'text' },
    dueAt: { type: 'biginteger', private: true },
  },
  indexes: { due: { columns: ['due_at'] } },
});
