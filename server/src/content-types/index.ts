import { delivery } from './delivery';
import { payment } from './payment';
import { setting } from './setting';
import { timelineEntry } from './timeline-entry';
import { webhookEvent } from './webhook-event';

export const contentTypes = {
  delivery,
  payment,
  setting,
  'timeline-entry': timelineEntry,
  'webhook-event': webhookEvent,
};
