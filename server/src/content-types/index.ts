import { accountLink } from './account-link';
import { audit } from './audit';
import { price, product } from './catalog';
import { codeUse } from './code-use';
import { counter } from './counter';
import { delivery } from './delivery';
import { dispute } from './dispute';
import { entrySale } from './entry-sale';
import { grant } from './grant';
import { invoice } from './invoice';
import { movement } from './movement';
import { payment } from './payment';
import { discount, shippingRate, taxRate } from './price-rules';
import { receipt } from './receipt';
import { setting } from './setting';
import { plan, subscription } from './subscription';
import { task } from './task';
import { timelineEntry } from './timeline-entry';
import { webhookEvent } from './webhook-event';

/** Those that only the plugin writes. */
export const recordTypes = {
  'account-link': accountLink,
  audit,
  'code-use': codeUse,
  counter,
  delivery,
  dispute,
  'entry-sale': entrySale,
  grant,
  invoice,
  movement,
  payment,
  plan,
  receipt,
  setting,
  subscription,
  task,
  'timeline-entry': timelineEntry,
  'webhook-event': webhookEvent,
};

// Copies, because Strapi replaces the `schema` of a type that the site has extended.
export const contentTypes = {
  ...recordTypes,
  price: { ...price },
  product: { ...product },
  discount: { ...discount },
  'shipping-rate': { ...shippingRate },
  'tax-rate': { ...taxRate },
};
