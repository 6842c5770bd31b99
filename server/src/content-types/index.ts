import { payment } from './payment';
import { setting } from './setting';
import { timelineEntry } from './timeline-entry';

export const contentTypes = { payment, setting, 'timeline-entry': timelineEntry };
