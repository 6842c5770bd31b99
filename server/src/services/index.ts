import { access } from './access';
import { alerts } from './alerts';
import { amounts } from './amounts';
import { auditor } from './auditor';
import { audits } from './audits';
import { background } from './background';
import { catalog } from './catalog';
import { catalogEdits } from './catalog-edits';
import { checklist } from './checklist';
import { checkout } from './checkout';
import { configuration } from './configuration';
import { credentials } from './credentials';
import { csvExports } from './csv-exports';
import { dispatcher } from './dispatcher';
import { disputes } from './disputes';
import { events } from './events';
import { guards } from './guards';
import { handlers } from './handlers';
import { health } from './health';
import { holds } from './holds';
import { housekeeping } from './housekeeping';
import { inbox } from './inbox';
import { intake } from './intake';
import { invoiceDrafts } from './invoice-drafts';
import { invoiceSync } from './invoice-sync';
import { invoices } from './invoices';
import { ledger } from './ledger';
import { links } from './links';
import { mail } from './mail';
import { metrics } from './metrics';
import { opening } from './opening';
import { operations } from './operations';
import { outbox } from './outbox';
import { overview } from './overview';
import { payNow } from './pay-now';
import { payments } from './payments';
import { permissions } from './permissions';
import { planCatalog } from './plan-catalog';
import { plans } from './plans';
import { pricing } from './pricing';
import { privacy } from './privacy';
import { providers } from './providers';
import { receipts } from './receipts';
import { reconciler } from './reconciler';
import { refunds } from './refunds';
import { renewals } from './renewals';
import { returns } from './returns';
import { reviews } from './reviews';
import { settings } from './settings';
import { settlement } from './settlement';
import { shared } from './shared';
import { signals } from './signals';
import { stock } from './stock';
import { storefront } from './storefront';
import { subscriberReturns } from './subscriber-returns';
import { subscribing } from './subscribing';
import { subscriptionLedger } from './subscription-ledger';
import { subscriptionSync } from './subscription-sync';
import { subscriptions } from './subscriptions';
import { webhooks } from './webhooks';

export const services = {
  access,
  alerts,
  amounts,
  auditor,
  audits,
  background,
  catalog,
  'catalog-edits': catalogEdits,
  checklist,
  checkout,
  configuration,
  credentials,
  'csv-exports': csvExports,
  dispatcher,
  disputes,
  events,
  guards,
  handlers,
  health,
  holds,
  housekeeping,
  inbox,
  intake,
  'invoice-drafts': invoiceDrafts,
  'invoice-sync': invoiceSync,
  invoices,
  ledger,
  links,
  mail,
  metrics,
  opening,
  operations,
  outbox,
  overview,
  'pay-now': payNow,
  payments,
  permissions,
  'plan-catalog': planCatalog,
  plans,
  pricing,
  privacy,
  providers,
  receipts,
  reconciler,
  refunds,
  renewals,
  returns,
  reviews,
  settings,
  settlement,
  shared,
  signals,
  stock,
  storefront,
  'subscriber-returns': subscriberReturns,
  subscribing,
  'subscription-ledger': subscriptionLedger,
  'subscription-sync': subscriptionSync,
  subscriptions,
  webhooks,
};
