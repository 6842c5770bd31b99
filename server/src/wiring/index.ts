import type { Core } from '@strapi/strapi';

import { addressesOf } from '../config/addresses';
import { configurationOf } from '../config/started';
import { appOf } from '../host/app';
import { createAccess } from '../services/access/access';
import { createMembers } from '../services/access/members';
import { createAccountLinks } from '../services/account/account-links';
import { createAccountPages } from '../services/account/account-pages';
import { createCustomers } from '../services/account/customers';
import { createNotices } from '../services/account/notices';
import { createPurchases } from '../services/account/purchases';
import { createAnswers } from '../services/content/answers';
import { createDownloads } from '../services/content/downloads';
import { createEntries } from '../services/content/entries';
import { createLocking } from '../services/content/locking';
import { createAlerts } from '../services/events/alerts';
import { createDispatcher } from '../services/events/dispatcher';
import { createHandlers } from '../services/events/handlers';
import { createOutbox } from '../services/events/outbox';
import { createDisputes } from '../services/incoming/disputes';
import { createInbox } from '../services/incoming/inbox';
import { createInquiries } from '../services/incoming/inquiries';
import { createReceiver } from '../services/incoming/receiver';
import { createSignals } from '../services/incoming/signals';
import { createSweep } from '../services/incoming/sweep';
import { createInvoiceSync } from '../services/invoices/invoice-sync';
import { createInvoices } from '../services/invoices/invoices';
import { createLifecycle } from '../services/lifecycle/lifecycle';
import { createCodeUses } from '../services/payments/code-uses';
import { createDocuments } from '../services/payments/documents';
import { createDoubts } from '../services/payments/doubts';
import { createExchange } from '../services/payments/exchange';
import { createHolds } from '../services/payments/holds';
import { createLedger } from '../services/payments/ledger';
import { createMoneyRequests } from '../services/payments/money-requests';
import { createOwnership } from '../services/payments/ownership';
import { createPayNow } from '../services/payments/pay-now';
import { createPayments } from '../services/payments/records';
import { createBuyerRedirects } from '../services/payments/redirects';
import { createRefunds } from '../services/payments/refunds';
import { createReviews } from '../services/payments/reviews';
import { createSandboxStock } from '../services/payments/sandbox-stock';
import { createSettlement } from '../services/payments/settlement';
import { createStarter } from '../services/payments/starter';
import { createStock } from '../services/payments/stock';
import { createStory } from '../services/payments/story';
import { createAuditor } from '../services/reports/auditor';
import { createAudits } from '../services/reports/audits';
import { createExports } from '../services/reports/csv-exports';
import { createHealth } from '../services/reports/health';
import { createOverviews } from '../services/reports/overview';
import { createBackground } from '../services/runtime/background';
import { createMetrics } from '../services/runtime/metrics';
import { createShared } from '../services/runtime/shared';
import { createAmounts } from '../services/settings/amounts';
import { createLanguages } from '../services/settings/languages';
import { createProviders } from '../services/settings/providers';
import { createSettings } from '../services/settings/settings';
import { createSite } from '../services/settings/site';
import { createConnectionTest } from '../services/setup/connection-test';
import { createCredentials } from '../services/setup/credentials';
import { createMoving } from '../services/setup/moving';
import { createPrivacy } from '../services/setup/privacy';
import { createStranded } from '../services/setup/stranded';
import { createWebhooks } from '../services/setup/webhooks';
import { createCatalog } from '../services/shop/catalog';
import { createCatalogEdits } from '../services/shop/catalog-edits';
import { createCheckout } from '../services/shop/checkout';
import { createCodes } from '../services/shop/codes';
import { createGuards } from '../services/shop/guards';
import { createLines } from '../services/shop/lines';
import { createLinkOffers } from '../services/shop/link-offers';
import { createLinks } from '../services/shop/links';
import { createPricing } from '../services/shop/pricing';
import { createQuotes } from '../services/shop/quotes';
import { createReceipts } from '../services/shop/receipts';
import { createRuleEdits } from '../services/shop/rule-edits';
import { createStorefront } from '../services/shop/storefront';
import { createApprovalLinks } from '../services/subscriptions/approval-links';
import { createBills } from '../services/subscriptions/bills';
import { createMadeOnce } from '../services/subscriptions/made-once';
import { createOffers } from '../services/subscriptions/offers';
import { createOwners } from '../services/subscriptions/owners';
import { createPlanCatalog } from '../services/subscriptions/plan-catalog';
import { createPlanChanges } from '../services/subscriptions/plan-changes';
import { createPlanFollowing } from '../services/subscriptions/plan-following';
import { createPlans } from '../services/subscriptions/plans';
import { createSubscriberRedirects } from '../services/subscriptions/redirects';
import { createRenewals } from '../services/subscriptions/renewals';
import { createSteering } from '../services/subscriptions/steering';
import { createSubscriberImport } from '../services/subscriptions/subscriber-import';
import { createSubscribing } from '../services/subscriptions/subscribing';
import { createSubscriptionLedger } from '../services/subscriptions/subscription-ledger';
import { createSubscriptionSync } from '../services/subscriptions/subscription-sync';
import { createSubscriptions } from '../services/subscriptions/subscriptions';
import { createStore } from '../store';

/** Makes every service from those above it in this list. Nothing here reads the database or starts work. */
function wire(strapi: Core.Strapi) {
  const [config, addresses] = [configurationOf(strapi), addressesOf(strapi)];
  const [store, app] = [createStore(strapi), appOf(strapi)];
  const { log } = app;

  const background = createBackground({ app, config });
  const shared = createShared({ config, log });
  const metrics = createMetrics({ store });

  const providers = createProviders({ config, shared, metrics });
  const settings = createSettings({ store, config, providers });
  const amounts = createAmounts({ providers });
  const languages = createLanguages({ config, addresses, settings });
  const site = createSite({ store, addresses, background });

  const handlers = createHandlers();
  const outbox = createOutbox({ store, log, background, settings, handlers });
  const dispatcher = createDispatcher({ store, config, log, background, site, handlers, outbox });
  const alerts = createAlerts({ store, app, addresses, metrics, providers, settings, outbox });

  const lifecycle = createLifecycle({ store, config, log, background, settings, site, alerts });

  const codeUses = createCodeUses({ store });
  const stock = createStock({ store, settings, site, codeUses });
  const story = createStory({ store, providers, outbox });
  const ledger = createLedger({ store, config, providers, alerts, lifecycle, stock, story });
  const sandboxStock = createSandboxStock({ store, stock, ledger });
  const exchange = createExchange({ store, providers, ledger });
  const settlement = createSettlement({
    store,
    addresses,
    shared,
    providers,
    settings,
    languages,
    stock,
    ledger,
    exchange,
  });
  const ownership = createOwnership({ store, outbox, settlement });
  const starter = createStarter({ store, config, settings, ledger, settlement, ownership });
  const documents = createDocuments({ store, config, app, addresses, settings, languages });
  const payments = createPayments({ store, providers, story, documents });
  const moneyRequests = createMoneyRequests({ store, ledger, exchange, payments });
  const refunds = createRefunds({ amounts, moneyRequests });
  const holds = createHolds({ providers, amounts, moneyRequests, payments });
  const doubts = createDoubts({ store, story, ledger, exchange, payments });
  const reviews = createReviews({ store, ledger, exchange, payments });
  const buyerRedirects = createBuyerRedirects({
    store,
    log,
    addresses,
    settings,
    settlement,
    payments,
  });
  const payNow = createPayNow({ addresses, providers, settings, amounts, starter });
  const access = createAccess({ store, settings });
  const members = createMembers({ store, settings, access });

  const entries = createEntries({ store, addresses, settings, amounts });
  const locking = createLocking({ store, access });
  const downloads = createDownloads({ store, config, app, addresses, settings, access, locking });
  const answers = createAnswers({ store, locking, downloads });

  const catalog = createCatalog({ store, addresses });
  const catalogEdits = createCatalogEdits({ store, settings, amounts });
  const ruleEdits = createRuleEdits({ store, settings, amounts });
  const lines = createLines({ store, amounts, entries });
  const codes = createCodes({ store, config, shared, codeUses });
  const pricing = createPricing({ store, config, amounts, lines, codes });
  const quotes = createQuotes({ store, settings, languages, pricing });
  const guards = createGuards({ config, log, shared, metrics });
  // What every way of starting a sale needs.
  const selling = { settings, amounts, settlement, starter, pricing };
  const checkout = createCheckout({ ...selling, store, languages });
  const storefront = createStorefront({ ...selling, providers, guards, quotes });
  const linkOffer = createLinkOffers({ store, settings, amounts, entries });
  const links = createLinks({
    store,
    addresses,
    catalog,
    languages,
    quotes,
    storefront,
    downloads,
  });
  const files = { documents, downloads };
  const receipts = createReceipts({
    ...files,
    store,
    app,
    addresses,
    settings,
    site,
    story,
    payments,
    languages,
  });
  const invoiceSync = createInvoiceSync({
    store,
    config,
    providers,
    settings,
    outbox,
    lifecycle,
    starter,
  });
  const invoices = createInvoices({ store, providers, settings, amounts, invoiceSync });

  const madeOnce = createMadeOnce({ store, config });
  const plans = createPlans({ store, config, providers, settings, madeOnce });
  const planCatalog = createPlanCatalog({ store, shared, providers, settings, plans });
  const openLink = createApprovalLinks({ store, addresses, settings, madeOnce, plans });
  const renewals = createRenewals({ store, starter });
  const bills = createBills({ store, starter, plans });
  const subscriptionLedger = createSubscriptionLedger({
    store,
    config,
    outbox,
    lifecycle,
    codeUses,
  });
  const steering = createSteering({ store, providers, outbox, subscriptionLedger });
  const followPlan = createPlanFollowing({ store, plans, steering });
  const subscriptionSync = createSubscriptionSync({
    store,
    providers,
    settings,
    openLink,
    outbox,
    steering,
    followPlan,
    renewals,
    bills,
    subscriptionLedger,
  });
  // What every way of acting on a subscription needs.
  const following = { store, providers, subscriptionLedger, subscriptionSync };
  const subscriptions = createSubscriptions(following);
  const offers = createOffers({ store, amounts, guards, pricing });
  const acting = { ...following, addresses, shared, settings, subscriptions };
  const subscribing = createSubscribing({
    ...acting,
    languages,
    settlement,
    guards,
    offers,
    steering,
  });
  const planChanges = createPlanChanges({ ...acting, guards, offers, plans, steering });
  const owners = createOwners({ ...acting, site, madeOnce, subscribing });
  const subscriberRedirects = createSubscriberRedirects({ ...acting, log });
  const subscriberImport = createSubscriberImport({
    store,
    subscriptionLedger,
    site,
    offers,
    plans,
    planCatalog,
  });

  const disputes = createDisputes({
    store,
    settings,
    site,
    outbox,
    alerts,
    story,
    settlement,
    payments,
    invoiceSync,
    subscriptionSync,
  });
  const signals = createSignals({
    store,
    settings,
    settlement,
    payments,
    invoiceSync,
    subscriptionSync,
    disputes,
  });
  const inbox = createInbox({ store, config, log, background, providers, site, outbox, signals });
  const receiver = createReceiver({ log, metrics, providers, settings, inbox });
  const sweep = createSweep({ store, config, log, providers, settings, signals, inbox });
  const inquiries = createInquiries({
    store,
    config,
    log,
    settings,
    alerts,
    settlement,
    payments,
    disputes,
    sweep,
  });

  const stranded = createStranded({
    store,
    providers,
    settings,
    ledger,
    settlement,
    invoiceSync,
    subscriptionLedger,
    subscriptionSync,
    disputes,
  });
  const credentials = createCredentials({
    store,
    config,
    addresses,
    providers,
    settings,
    amounts,
    sandboxStock,
    stranded,
  });
  const testConnection = createConnectionTest({ addresses, providers, settings });
  const webhooks = createWebhooks({ store, providers, settings, credentials });
  const moving = createMoving({ store, log, addresses, site });
  const privacy = createPrivacy({ store, ledger, payments, invoiceSync });

  const overview = createOverviews({ store, settings, site, handlers });
  const csvExports = createExports({ store, log, settings });
  const auditor = createAuditor({ store, background, providers, settings, outbox, sweep });
  const audits = createAudits({
    store,
    background,
    providers,
    settings,
    site,
    settlement,
    starter,
    payments,
  });
  const health = createHealth({
    store,
    config,
    app,
    addresses,
    shared,
    metrics,
    providers,
    settings,
    site,
    planCatalog,
    credentials,
    overview,
    sweep,
  });

  const accountLinks = createAccountLinks({
    store,
    config,
    app,
    addresses,
    shared,
    settings,
    languages,
  });
  const purchases = createPurchases({ ...files, store, settings, ledger, access, accountLinks });
  const accountPages = createAccountPages({
    store,
    addresses,
    settings,
    languages,
    access,
    owners,
    purchases,
    accountLinks,
  });

  const notices = createNotices({ store, settings, subscriptionLedger, accountLinks });
  const customers = createCustomers({ store, settings, payments, access });

  // What the routes, the registry and the background work use. The rest is only steps of these.
  return {
    ...{ config, addresses, store, app, background, shared, metrics, providers, settings, amounts },
    ...{ handlers, outbox, dispatcher, alerts, ledger, sandboxStock, settlement, payments },
    ...{ refunds, holds, doubts, reviews, buyerRedirects, payNow, access, members },
    ...{ catalog, catalogEdits, checkout, storefront, links, receipts, invoiceSync, invoices },
    ...{ planCatalog, subscriptionLedger, subscriptionSync, subscriptions, subscribing },
    ...{ subscriberRedirects, disputes, inquiries, inbox, receiver, sweep, stranded },
    ...{ credentials, webhooks, moving, privacy, overview, csvExports, auditor, audits, health },
    ...{ planChanges, owners, subscriberImport, ownership, entries, locking, downloads, answers },
    ...{ accountLinks, accountPages, purchases, notices, customers },
    ...{ languages, codeUses, documents, ruleEdits, quotes, linkOffer, testConnection },
  };
}

export type Services = ReturnType<typeof wire>;

/** What Strapi gives to a plugin's hooks and factories. */
export interface Context {
  strapi: Core.Strapi;
}

const wired = new WeakMap<Core.Strapi, Services>();

/** For the edge alone: hooks, controllers, middlewares and policies. */
export function servicesOf(strapi: Core.Strapi): Services {
  const services = wired.get(strapi) ?? wire(strapi);
  wired.set(strapi, services);
  return services;
}
