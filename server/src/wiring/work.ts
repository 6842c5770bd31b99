import { EVENT_NAMES } from '../../../contracts/events';
import { grantStoredTerms } from '../services/access/access';
import { prune } from '../services/events/housekeeping';
import type { Services } from './index';

/** The plugin's own handlers. Their names are stored with each delivery, and so never change. */
export function registerHandlers({
  store,
  app,
  handlers,
  receipts,
  documents,
  notices,
  alerts,
  ownership,
  invoiceSync,
  subscriptionSync,
}: Services): void {
  for (const name of EVENT_NAMES)
    handlers.on(name, 'strapi.eventHub', (event) => app.emit(name, event), {
      transactional: false,
    });
  handlers.builtIn('payment.completed', 'access', grantStoredTerms(store));
  handlers.builtIn('payment.completed', 'receipt', receipts.afterPayment);
  handlers.builtIn('payment.completed', 'numbered-receipt', documents.afterPayment);
  for (const name of ['payment.refunded', 'refund.failed'] as const) {
    handlers.builtIn(name, 'subscription-access', subscriptionSync.afterRefund);
    handlers.builtIn(name, 'credit-note', documents.afterRefund);
    handlers.builtIn(name, 'invoice-state', invoiceSync.afterRefund);
  }
  for (const name of ['payment.claimed', 'refund.failed'] as const)
    handlers.builtIn(name, 'paid-twice', ownership.afterRegaining);
  handlers.builtIn('payment.completed', 'withdrawn-entry', ownership.afterPayment);
  handlers.builtIn('payment.completed', 'claim-mail', notices.toGuest);
  for (const [name, mail] of notices.toSubscribers) handlers.builtIn(name, 'mail', mail);
  handlers.builtIn('alert', 'alert-mail', alerts.mail);
}

/** All that runs in the background. Call it outside any request. */
export function registerWork(services: Services): void {
  const { store, background, dispatcher, ledger, settlement } = services;
  const { invoiceSync, subscriptionLedger, subscriptionSync } = services;

  background.add('Delivering events in a transaction', dispatcher.pool(true));
  background.add('Delivering events outside a transaction', dispatcher.pool(false));
  background.add('Processing webhooks', services.inbox.work);
  background.add('Checking payments', ledger.reconciler(settlement.ask));
  background.add('Checking invoices', invoiceSync.reconciler(invoiceSync.ask));
  background.add('Checking subscriptions', subscriptionLedger.reconciler(subscriptionSync.ask));
  background.add('Auditing', services.auditor);

  background.every('Noting the pass', services.health.notePass);
  background.every('Pruning', () => prune(services));
  background.every('Saving counters', services.metrics.flush);
  background.every('Watching the error rate', services.alerts.checkErrorRate);
  background.every('Looking for disputes', services.inquiries.lookForDisputes);
  background.every('Sweeping', services.sweep.runWhenDue);
  background.every('Giving back sandbox stock', services.sandboxStock.followEnvironment);

  store.users.onDelete(subscriptionSync.whenUsersGo);
  store.users.onDelete(settlement.whenUsersGo);
}
