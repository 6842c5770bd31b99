import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import { accountLinkStore } from './account-links';
import { auditStore } from './audits';
import { buyerStore } from './buyers';
import { catalogStore } from './catalog';
import { catalogRights } from './catalog-rights';
import { changeCounter } from './changes';
import { codeUseStore } from './code-uses';
import { counterStore } from './counters';
import { deletedProducts } from './deleted-products';
import { disputeStore } from './disputes';
import { documentStore } from './documents';
import { entryStore } from './entries';
import { entrySaleStore } from './entry-sales';
import { grantStore } from './grants';
import { holdingStore } from './holdings';
import { inboxStore } from './inbox';
import { invoiceStore } from './invoices';
import { movementStore } from './movements';
import { openRecords } from './open-records';
import { outboxStore } from './outbox';
import { paidFileStore } from './paid-files';
import { paymentStore } from './payments';
import { priceRuleStore } from './price-rules';
import { productImages } from './product-images';
import { secrets } from './secrets';
import { settingStore } from './settings';
import { siteMarkStore } from './site-marks';
import { siteUsers } from './site-users';
import { stockStore } from './stock';
import { planStore, subscriptionStore } from './subscriptions';
import { taskStore } from './tasks';
import { timelineStore } from './timeline';
import { afterCommit, inTransaction, refuseInTransaction, type Transaction } from './transactions';
import { vanishedUsers } from './vanished-users';
import { committer } from './writes';

/** The database, as the services see it. */
export function createStore(strapi: Core.Strapi) {
  const [changes, grants] = [changeCounter(), grantStore(strapi)];
  return {
    accountLinks: accountLinkStore(strapi),
    audits: auditStore(strapi),
    buyers: buyerStore(strapi),
    catalog: catalogStore(strapi),
    codeUses: codeUseStore(strapi),
    counters: counterStore(strapi),
    deletedProducts: deletedProducts(strapi),
    disputes: disputeStore(strapi),
    documents: documentStore(strapi),
    entries: entryStore(strapi),
    entrySales: entrySaleStore(strapi),
    grants: { ...grants, add: changes.counting(grants.add) },
    holdings: holdingStore(strapi),
    inbox: inboxStore(strapi),
    invoices: invoiceStore(strapi),
    marks: siteMarkStore(strapi),
    movements: movementStore(strapi),
    open: openRecords(strapi),
    outbox: outboxStore(strapi),
    paidFiles: paidFileStore(strapi),
    payments: paymentStore(strapi),
    plans: planStore(strapi),
    priceRules: priceRuleStore(strapi),
    secrets: secrets(strapi),
    settings: settingStore(strapi),
    stock: stockStore(strapi),
    subscriptions: subscriptionStore(strapi),
    tasks: taskStore(strapi),
    users: siteUsers(strapi),
    timeline: <Detail extends object>() => timelineStore<Detail>(strapi),
    images: (productIds: string[], size?: 'medium') => productImages(strapi, productIds, size),
    authorsWhoWrite: () => catalogRights(strapi).authorsWhoWrite(),
    vanishedUsers: (environment: Environment) => vanishedUsers(strapi, environment),

    changeCount: changes.count,
    commit: changes.counting(committer(strapi)),
    inTransaction: <Result>(work: (context: { trx: Transaction }) => Promise<Result>) =>
      inTransaction(strapi, work),
    afterCommit: (act: () => void) => afterCommit(strapi, act),
    refuseInTransaction: () => refuseInTransaction(strapi),
  };
}

export type Store = ReturnType<typeof createStore>;
