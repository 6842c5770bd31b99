import { catalog } from './catalog';
import { deliveries } from './deliveries';
import { health } from './health';
import { pages } from './pages';
import { payments } from './payments';
import { provider } from './provider';
import { settings } from './settings';
import { storefront } from './storefront';
import { webhooks } from './webhooks';

export const controllers = {
  catalog,
  deliveries,
  health,
  pages,
  payments,
  paypal: provider('paypal'),
  settings,
  storefront,
  webhooks,
};
