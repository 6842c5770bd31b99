import { background } from './background';
import { configuration } from './configuration';
import { credentials } from './credentials';
import { dispatcher } from './dispatcher';
import { events } from './events';
import { handlers } from './handlers';
import { housekeeping } from './housekeeping';
import { inbox } from './inbox';
import { ledger } from './ledger';
import { outbox } from './outbox';
import { payNow } from './pay-now';
import { payments } from './payments';
import { permissions } from './permissions';
import { providers } from './providers';
import { reconciler } from './reconciler';
import { returns } from './returns';
import { settings } from './settings';
import { settlement } from './settlement';
import { shared } from './shared';
import { signals } from './signals';
import { webhooks } from './webhooks';

export const services = {
  background,
  configuration,
  credentials,
  dispatcher,
  events,
  handlers,
  housekeeping,
  inbox,
  ledger,
  outbox,
  'pay-now': payNow,
  payments,
  permissions,
  providers,
  reconciler,
  returns,
  settings,
  settlement,
  shared,
  signals,
  webhooks,
};
