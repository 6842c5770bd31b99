import { recordType } from './define';

export const timelineEntry = recordType({
  singularName: 'timeline-entry',
  pluralName: 'timeline-entries',
  displayName: 'Timeline entry',
  attributes: {
    // The id of a record or of a deleted user, or "settings".
    subject: { type: 'string' },
    actorId: { type: 'string' },
    actorName: { type: 'text' },
    detail: { type: 'json' },
  },
  indexes: { subject: { columns: ['subject'] } },
});
