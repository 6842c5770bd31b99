import { recordType } from './define';
import { jobAttributes, jobIndexes } from './job';

export const delivery = recordType({
  singularName: 'delivery',
  pluralName: 'deliveries',
  displayName: 'Event delivery',
  attributes: {
    // The event's name and the handler's, with a space between.
    target: { type: 'string' },
    event: { type: 'json', private: true },
    ...jobAttributes(),
  },
  indexes: jobIndexes(),
});
