import { configuration } from './configuration';
import { credentials } from './credentials';
import { ledger } from './ledger';
import { payNow } from './pay-now';
import { payments } from './payments';
import { permissions } from './permissions';
import { providers } from './providers';
import { returns } from './returns';
import { settings } from './settings';
import { settlement } from './settlement';

export const services = {
  configuration,
  credentials,
  ledger,
  'pay-now': payNow,
  payments,
  permissions,
  providers,
  returns,
  settings,
  settlement,
};
