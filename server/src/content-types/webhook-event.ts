import { recordType } from './define';
import { jobAttributes, jobIndexes } from './job';

export const webhookEvent = recordType({
  singularName: 'webhook-event',
  pluralName: 'webhook-events',
  displayName: 'Webhook event',
  attributes: {
    provider: { type: 'string' },
    environment: { type: 'string' },
    eventId: { type: 'string' },
    type: { type: 'string' },
    body: { type: 'text', private: true },
    // What to look at. It outlives the body, so that a pruned event can be replayed.
    signal: { type: 'json', private: true },
    outcome: { type: 'string' },
    ...jobAttributes(),
  },
  indexes: {
    event: { columns: ['event_id', 'provider', 'environment'], type: 'unique' },
    ...jobIndexes(),
  },
});
