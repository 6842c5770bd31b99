import { INVOICE_EVENTS } from '../../../../contracts/events';
import type { Source } from '../../../../contracts/payments';
import type { Configuration } from '../../config/started';
import type { Decision, Origin } from '../../domain/followed';
import {
  isAwaited,
  judgeInvoice,
  nextInvoiceCheck,
  paidBeforeKnown,
  standingBefore,
  toInvoice,
  type InvoiceFacts,
  type InvoiceRecord,
} from '../../domain/invoice';
import { statementOf } from '../../domain/outcome';
import type { Reaction, RecordSignal } from '../../domain/signal';
import type { Gateway } from '../../providers/provider';
import type { Store } from '../../store';
import { isUniqueViolation } from '../../store/query';
import type { BuiltIn } from '../events/handlers';
import type { Outbox } from '../events/outbox';
import type { Check } from '../lifecycle/check';
import type { Lifecycle } from '../lifecycle/lifecycle';
import type { Starter } from '../payments/starter';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';

type InvoiceDecision = Decision<InvoiceRecord> & { isReminded?: boolean; reason?: string };
export type InvoiceCheck = Check<InvoiceRecord, InvoiceDecision>;

interface Needs {
  store: Store;
  config: Configuration;
  providers: Providers;
  settings: Settings;
  outbox: Outbox;
  lifecycle: Lifecycle;
  starter: Starter;
}

/** Invoices in the lifecycle, and the one way in which they follow the provider. */
export function createInvoiceSync({
  store,
  config,
  providers,
  settings,
  outbox,
  lifecycle,
  starter,
}: Needs) {
  const timeline = store.timeline<{ what: string; error?: string; reason?: string }>();

  const followed = lifecycle.of<InvoiceRecord, InvoiceDecision>({
    name: 'Invoice',
    rows: store.invoices,
    isCallersFault: () => true,
    isOpen: ({ state }) => isAwaited(state),
    isUnmade: ({ providerInvoiceId }) => providerInvoiceId === null,
    nextCheck: (row, now, isOwed) => nextInvoiceCheck(row, now, config.timing.intervalMs, isOwed),

    unanswered: ({ dueAt }, { isRefused, error }) =>
      isRefused
        ? { changes: { state: 'failed', draft: null, error: error.message } }
        : { changes: {}, isOwed: dueAt !== null },

    async tell({ before, after, decision, cause }, writes) {
      if (!before || (after.state === before.state && !decision.isReminded)) return;
      const what = decision.isReminded ? 'reminded' : after.state;
      await timeline.add(
        after.documentId,
        { what, error: after.error ?? undefined, reason: decision.reason },
        cause.actor,
        writes,
      );
      const name = `invoice.${before.state === 'creating' && what !== 'failed' ? 'created' : what}`;
      const event = INVOICE_EVENTS.find((each) => each === name);
      if (event) await outbox.publish(event, { invoice: toInvoice(after) }, writes);
    },
  });

  /** Each capture becomes one payment, however often it is seen. */
  async function takePayments({ row, cause }: InvoiceCheck, facts: InvoiceFacts, gateway: Gateway) {
    const { provider, environment, account, site, documentId: invoiceId, erasedAt } = row;
    let history = paidBeforeKnown(row);
    const { number, recipientName, recipientEmail, state } = facts.standing;
    const person = erasedAt
      ? { erasedAt }
      : { customerName: recipientName?.slice(0, 255) ?? null, customerEmail: recipientEmail };
    const fields = {
      ...person,
      account,
      site,
      invoiceId,
      description: `Invoice ${number ?? facts.id}`,
    };
    for (const { captureId: id, amount: listed } of facts.payments) {
      const identity = { provider, environment, providerCaptureId: id };
      const isQuiet = history > 0;
      history -= listed?.minor ?? 0;
      if ((await store.payments.first(identity))?.paidAt && facts.refundIds.length === 0) continue;
      const answer = await gateway.read({
        orderId: null,
        captureId: id,
        refundIds: facts.refundIds,
      });
      if (answer.kind !== 'statement' && state === 'pending') continue;
      // Not every kind of payment can be looked up as a capture; then the invoice's word stands.
      const capture = { id, status: 'completed' as const, amount: listed, fee: null, net: null };
      const statement = answer.kind === 'statement' ? answer : statementOf({ captures: [capture] });
      const amount = statement.captures[0]?.amount;
      if (amount)
        await starter.take(
          { ...fields, ...identity, kind: 'invoice', amount, isQuiet },
          statement,
          cause,
        );
    }
  }

  /** Makes the invoice at the provider or reads it, and stores the answer and its payments. */
  async function ask(check: InvoiceCheck): Promise<InvoiceRecord> {
    const { providerInvoiceId: id, draft, documentId, provider } = check.row;
    if (!id && !draft) return check.finish({ changes: {} });
    const gateway = await check.connect();
    const invoicing = providers.need(provider, gateway, 'invoicing');
    const facts = id
      ? await invoicing.read(id)
      : draft && (await invoicing.create(draft, documentId));
    if (facts) await takePayments(check, facts, gateway);
    return check.finish(judgeInvoice(check.row, facts ?? check.whenMissing));
  }

  /** The record of one of the provider's invoices, made if need be. Nothing for another site's. */
  async function recordOf(origin: Origin, account: string, facts: InvoiceFacts) {
    const identity = { ...origin, providerInvoiceId: facts.id };
    if (facts.madeFor) {
      const named = await store.invoices.find(facts.madeFor);
      // A copy that was made in the provider's dashboard keeps the memo of its original.
      const isCopy =
        named &&
        (named.providerInvoiceId
          ? named.providerInvoiceId !== facts.id
          : named.number !== facts.standing.number);
      if (!isCopy) return named;
    }
    const unset = {
      requestKey: null,
      requestHash: null,
      error: null,
      erasedAt: null,
      draft: null,
      actionKey: null,
    };
    const values = { ...facts.standing, ...identity, ...unset, account, isQuiet: true };
    return followed
      .adopt({ ...values, createdAt: facts.createdAt ?? new Date() })
      .catch((error: unknown) => {
        if (isUniqueViolation(error)) return store.invoices.first(identity);
        throw error;
      });
  }

  async function follow(
    origin: Origin,
    providerInvoiceId: string,
    source: Source,
    paid?: RecordSignal['paid'],
  ): Promise<Reaction | undefined> {
    let invoice = await store.invoices.first({ ...origin, providerInvoiceId });
    if (!invoice) {
      const { invoicing, account } = await settings.gatewayOf(origin);
      const facts = await invoicing?.read(providerInvoiceId);
      invoice =
        facts &&
        (await recordOf(origin, account, { ...facts, standing: standingBefore(facts, paid) }));
    }
    if (!invoice) return undefined;
    await followed.hold(invoice, { source }, ask);
    return {
      outcome: 'settled',
      recordId: invoice.documentId,
      isErased: invoice.erasedAt !== null,
    };
  }

  const afterRefund: BuiltIn<'payment.refunded' | 'refund.failed'> = {
    transactional: false,
    when: ({ payment }) => payment.invoiceId !== null,
    async run({ payment }) {
      const invoice = await store.invoices.find(payment.invoiceId ?? '');
      if (invoice && (await followed.wakeUp(invoice))) followed.wakeWorker();
    },
  };
  const close = followed.closer((_, reason) => ({ changes: { state: 'cancelled' }, reason }));

  return { ...followed, ask, recordOf, follow, afterRefund, close, timelineOf: timeline.of };
}

export type InvoiceSync = ReturnType<typeof createInvoiceSync>;
