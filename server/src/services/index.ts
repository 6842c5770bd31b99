import { dispatcher } from './events/dispatcher';
import { events } from './events/events';
import { handlers } from './events/handlers';
import { inbox } from './events/inbox';
import { outbox } from './events/outbox';
import { signals } from './events/signals';
import { webhooks } from './events/webhooks';
import { invoiceDrafts } from './invoices/invoice-drafts';
import { invoiceSync } from './invoices/invoice-sync';
import { invoices } from './invoices/invoices';
import { disputes } from './payments/disputes';
import { doubts } from './payments/doubts';
import { holds } from './payments/holds';
import { intake } from './payments/intake';
import { ledger } from './payments/ledger';
import { opening } from './payments/opening';
import { operations } from './payments/operations';
import { payNow } from './payments/pay-now';
import { payments } from './payments/payments';
import { privacy } from './payments/privacy';
import { reconciler } from './payments/reconciler';
import { refunds } from './payments/refunds';
import { returns } from './payments/returns';
import { reviews } from './payments/reviews';
import { settlement } from './payments/settlement';
import { alerts } from './reports/alerts';
import { auditor } from './reports/auditor';
import { audits } from './reports/audits';
import { checklist } from './reports/checklist';
import { csvExports } from './reports/csv-exports';
import { health } from './reports/health';
import { metrics } from './reports/metrics';
import { overview } from './reports/overview';
import { background } from './runtime/background';
import { housekeeping } from './runtime/housekeeping';
import { mail } from './runtime/mail';
import { shared } from './runtime/shared';
import { amounts } from './setup/amounts';
import { configuration } from './setup/configuration';
import { credentials } from './setup/credentials';
import { moving } from './setup/moving';
import { permissions } from './setup/permissions';
import { providers } from './setup/providers';
import { settings } from './setup/settings';
import { site } from './setup/site';
import { access } from './shop/access';
import { attempts } from './shop/attempts';
import { catalog } from './shop/catalog';
import { catalogEdits } from './shop/catalog-edits';
import { checkout } from './shop/checkout';
import { guards } from './shop/guards';
import { links } from './shop/links';
import { pricing } from './shop/pricing';
import { receipts } from './shop/receipts';
import { sandboxStock } from './shop/sandbox-stock';
import { stock } from './shop/stock';
import { storefront } from './shop/storefront';
import { planCatalog } from './subscriptions/plan-catalog';
import { plans } from './subscriptions/plans';
import { renewals } from './subscriptions/renewals';
import { subscriberReturns } from './subscriptions/subscriber-returns';
import { subscribing } from './subscriptions/subscribing';
import { subscriptionLedger } from './subscriptions/subscription-ledger';
import { subscriptionSync } from './subscriptions/subscription-sync';
import { subscriptions } from './subscriptions/subscriptions';

export const services = {
  access,
  alerts,
  amounts,
  attempts,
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
  doubts,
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
  moving,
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
  'sandbox-stock': sandboxStock,
  settings,
  settlement,
  shared,
  signals,
  site,
  stock,
  storefront,
  'subscriber-returns': subscriberReturns,
  subscribing,
  'subscription-ledger': subscriptionLedger,
  'subscription-sync': subscriptionSync,
  subscriptions,
  webhooks,
};
