import { price, product } from './catalog';
import { counter } from './counter';
import { delivery } from './delivery';
import { grant } from './grant';
import { payment } from './payment';
import { setting } from './setting';
import { timelineEntry } from './timeline-entry';
import { webhookEvent } from './webhook-event';

/** Those that only the plugin writes. */
export const recordTypes = {
  counter,
  delivery,
  grant,
  payment,
  setting,
  'timeline-entry': timelineEntry,
  'webhook-event': webhookEvent,
};

export const contentTypes = { ...recordTypes, price, product };
