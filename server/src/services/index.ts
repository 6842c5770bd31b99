import { access } from './access';
import { background } from './background';
import { catalog } from './catalog';
import { catalogEdits } from './catalog-edits';
import { checklist } from './checklist';
import { checkout } from './checkout';
import { configuration } from './configuration';
import { credentials } from './credentials';
import { dispatcher } from './dispatcher';
import { events } from './events';
import { guards } from './guards';
import { handlers } from './handlers';
import { health } from './health';
import { housekeeping } from './housekeeping';
import { inbox } from './inbox';
import { ledger } from './ledger';
import { links } from './links';
import { mail } from './mail';
import { metrics } from './metrics';
import { opening } from './opening';
import { outbox } from './outbox';
import { payNow } from './pay-now';
import { payments } from './payments';
import { permissions } from './permissions';
import { pricing } from './pricing';
import { providers } from './providers';
import { receipts } from './receipts';
import { reconciler } from './reconciler';
import { returns } from './returns';
import { settings } from './settings';
import { settlement } from './settlement';
import { shared } from './shared';
import { signals } from './signals';
import { stock } from './stock';
import { storefront } from './storefront';
import { webhooks } from './webhooks';

export const services = {
  access,
  background,
  catalog,
  'catalog-edits': catalogEdits,
  checklist,
  checkout,
  configuration,
  credentials,
  dispatcher,
  events,
  guards,
  handlers,
  health,
  housekeeping,
  inbox,
  ledger,
  links,
  mail,
  metrics,
  opening,
  outbox,
  'pay-now': payNow,
  payments,
  permissions,
  pricing,
  providers,
  receipts,
  reconciler,
  returns,
  settings,
  settlement,
  shared,
  signals,
  stock,
  storefront,
  webhooks,
};
