import { INVOICE_EVENTS, type InvoiceEventName } from '../../../../contracts/events';
import type { Source } from '../../../../contracts/payments';
import { RELEASED, type Origin } from '../../domain/followed';
import { isAwaited, toInvoice, type InvoiceFacts, type InvoiceRecord } from '../../domain/invoice';
import { statementOf } from '../../domain/outcome';
import { growingWait } from '../../domain/schedule';
import { ProviderError, type Gateway } from '../../providers/provider';
import { invoiceStore } from '../../store/invoices';
import { paymentStore } from '../../store/payments';
import { isUniqueViolation } from '../../store/query';
import { timelineStore, type Actor } from '../../store/timeline';
import { inTransaction } from '../../store/transactions';
import { createLeases, LeaseLost } from '../runtime/leases';
import { service, type Context } from '../lookup';
import type { Reaction } from '../events/signals';

export interface InvoiceCause {
  source: Source;
  actor?: Actor;
}

export interface InvoiceSyncService {
  /** Asks the provider about an invoice whose lease is held, stores the answer, and releases it. */
  syncHeld(held: InvoiceRecord, cause: InvoiceCause): Promise<InvoiceRecord>;
  /** The record of one of the provider's invoices, made if need be. Nothing for another site's. */
  recordOf(
    origin: Origin & { account: string },
    facts: InvoiceFacts,
    isQuiet: boolean,
  ): Promise<InvoiceRecord | undefined>;
  follow(origin: Origin, providerInvoiceId: string): Promise<Reaction | undefined>;
  /** Adds to an invoice's timeline, and raises an event with it. */
  tell(
    invoice: InvoiceRecord,
    what: string,
    actor?: Actor,
    event?: InvoiceEventName,
  ): Promise<void>;
  wake(): void;
}

/** The one way in which an invoice follows the provider. */
export function invoiceSync({ strapi }: Context): InvoiceSyncService {
  const store = invoiceStore(strapi);
  const leases = createLeases(strapi, store);
  const providers = service(strapi, 'providers');
  const { timing } = service(strapi, 'configuration');

  const tell: InvoiceSyncService['tell'] = (invoice, what, actor, event) =>
    inTransaction(strapi, async () => {
      await timelineStore(strapi).add(
        invoice.documentId,
        { what, error: invoice.error ?? undefined },
        actor,
      );
      if (event) await service(strapi, 'outbox').publish(event, { invoice: toInvoice(invoice) });
    });

  function write(
    held: InvoiceRecord,
    wanted: Partial<InvoiceRecord>,
    { source, actor }: InvoiceCause,
    isOwed = false,
  ) {
    const moved = (wanted.state ?? held.state) !== held.state;
    const checks = moved ? 0 : held.checks + (source === 'reconciler' ? 1 : 0);
    const isDue = isOwed || isAwaited(wanted.state ?? held.state);
    const dueAt = isDue ? Date.now() + growingWait(timing.intervalMs, checks) : null;
    const changes = {
      ...wanted,
      ...RELEASED,
      checks,
      dueAt,
      ...(moved && { updatedAt: new Date() }),
    };
    return inTransaction(strapi, async () => {
      if (!(await store.updateHeld(held, changes))) throw new LeaseLost();
      const after = { ...held, ...changes };
      const name = `invoice.${held.state === 'creating' && after.state !== 'failed' ? 'created' : after.state}`;
      if (moved)
        await tell(
          after,
          after.state,
          actor,
          INVOICE_EVENTS.find((each) => each === name),
        );
      return after;
    });
  }

  /** Each capture becomes one payment, however often it is seen. */
  async function takePayments(
    held: InvoiceRecord,
    facts: InvoiceFacts,
    gateway: Gateway,
    cause: InvoiceCause,
  ) {
    const { provider, environment, account, documentId: invoiceId, isQuiet } = held;
    const { number, recipientName, recipientEmail } = facts.standing;
    for (const { captureId, amount: listed } of facts.payments) {
      const known = await paymentStore(strapi).first({
        provider,
        environment,
        providerCaptureId: captureId,
      });
      if (known?.paidAt && facts.refundIds.length === 0) continue;
      const answer = await gateway.read({ orderId: null, captureId, refundIds: facts.refundIds });
      // Not every kind of payment can be looked up as a capture; then the invoice's word stands.
      const status = facts.standing.state === 'pending' ? 'pending' : 'completed';
      const fromInvoice = statementOf({
        captures: [{ id: captureId, status, amount: listed, fee: null, net: null }],
      });
      const statement = answer.kind === 'statement' ? answer : fromInvoice;
      const amount = statement.captures[0]?.amount;
      if (!amount || (answer.kind !== 'statement' && status === 'pending')) continue;
      const person = held.erasedAt
        ? { erasedAt: held.erasedAt }
        : { customerName: recipientName?.slice(0, 255) ?? null, customerEmail: recipientEmail };
      const fields = {
        kind: 'invoice' as const,
        site: held.site,
        invoiceId,
        isQuiet,
        description: `Invoice ${number ?? facts.id}`,
        ...person,
      };
      await service(strapi, 'intake').take(
        { provider, environment, account, captureId, amount, statement, fields },
        cause,
      );
    }
  }

  async function syncHeld(held: InvoiceRecord, cause: InvoiceCause): Promise<InvoiceRecord> {
    const { providerInvoiceId: id, draft, documentId } = held;
    if (!id && !draft) return held;
    try {
      const gateway = await providers.gatewayOf(held);
      const invoicing = providers.need(held.provider, gateway, 'invoicing');
      const facts = id
        ? await invoicing.read(id)
        : draft && (await invoicing.create(draft, documentId));
      if (!facts) {
        // Only a draft can be deleted, and other credentials cannot see it at all.
        const isDeleted =
          gateway.account === held.account && ['draft', 'scheduled'].includes(held.state);
        return await write(held, isDeleted ? { state: 'cancelled' } : {}, cause);
      }
      await takePayments(held, facts, gateway, cause);
      const person = held.erasedAt && { recipientName: null, recipientEmail: null };
      const changes = {
        ...facts.standing,
        ...person,
        providerInvoiceId: facts.id,
        draft: null,
        isQuiet: false,
        error: null,
      };
      return await write(held, changes, cause);
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      strapi.log.warn(`[pay-now] Invoice ${documentId}: ${error.message}`);
      const isRefused = !id && error.facts.definite;
      // A draft's own refusal is shown to whoever wrote it.
      if (error.isDenial) await service(strapi, 'alerts').refused(held, error.toRefusal());
      const changes = isRefused
        ? { state: 'failed' as const, draft: null, error: error.message }
        : {};
      await write(held, changes, cause, !isRefused && held.dueAt !== null);
      throw error;
    }
  }

  const recordOf: InvoiceSyncService['recordOf'] = async (origin, facts, isQuiet) => {
    const identity = {
      provider: origin.provider,
      environment: origin.environment,
      providerInvoiceId: facts.id,
    };
    if (facts.madeFor) return (await store.first(identity)) ?? store.find(facts.madeFor);
    const unset = {
      requestKey: null,
      requestHash: null,
      error: null,
      erasedAt: null,
      draft: null,
      actionKey: null,
    };
    const createdAt = facts.createdAt ?? new Date();
    try {
      return await store.insert({
        ...facts.standing,
        ...origin,
        ...identity,
        ...unset,
        ...RELEASED,
        site: await service(strapi, 'site').markForFound(origin.environment),
        isQuiet,
        createdAt,
        checks: 0,
        dueAt: Date.now(),
      });
    } catch (error) {
      if (isUniqueViolation(error)) return store.first(identity);
      throw error;
    }
  };

  const wake = leases.reconcile('Checking open invoices', (invoice, needed) =>
    leases.exclusively(invoice, (held) => syncHeld(held, { source: 'reconciler' }), needed),
  );

  return {
    syncHeld,
    recordOf,
    tell,
    wake,

    async follow(origin, providerInvoiceId) {
      let invoice = await store.first({ ...origin, providerInvoiceId });
      if (!invoice) {
        const gateway = await providers.gatewayOf(origin);
        const facts = await gateway.invoicing?.read(providerInvoiceId);
        invoice = facts && (await recordOf({ ...origin, account: gateway.account }, facts, false));
      }
      if (!invoice) return undefined;
      await leases.exclusively(invoice, (held) => syncHeld(held, { source: 'webhook' }));
      return {
        outcome: 'settled',
        recordId: invoice.documentId,
        isErased: invoice.erasedAt !== null,
      };
    },
  };
}
