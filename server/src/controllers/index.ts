import { access } from './access';
import { account } from './account';
import { catalog } from './catalog';
import { content } from './content';
import { customers } from './customers';
import { deliveries } from './deliveries';
import { health } from './health';
import { invoices } from './invoices';
import { money } from './money';
import { pages } from './pages';
import { payments } from './payments';
import { provider } from './provider';
import { reports } from './reports';
import { settings } from './settings';
import { site } from './site';
import { storefront } from './storefront';
import { subscriptions } from './subscriptions';
import { webhooks } from './webhooks';

export const controllers = {
  access,
  account,
  catalog,
  content,
  customers,
  deliveries,
  health,
  invoices,
  money,
  pages,
  payments,
  paypal: provider('paypal'),
  reports,
  settings,
  site,
  storefront,
  stripe: provider('stripe'),
  subscriptions,
  webhooks,
};
