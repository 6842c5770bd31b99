import { v4 as uuid } from 'uuid';

import { plainRequest } from '../../../../contracts/actions';
import { invoiceRequest } from '../../../../contracts/invoice-request';
import {
  ALLOWED_IN,
  type Invoice,
  type InvoiceAction,
  type InvoiceDetail,
  type InvoiceInput,
} from '../../../../contracts/invoices';
import type { Keyed } from '../../../../contracts/movements';
import type { Paged } from '../../../../contracts/plugin';
import type { ListRequest } from '../../../../contracts/requests';
import { digest } from '../../domain/digest';
import { toInvoice, type InvoiceRecord } from '../../domain/invoice';
import { toOutline } from '../../domain/present';
import { badRequest, conflict, notFound, parseInput } from '../../errors';
import { ProviderError } from '../../providers/provider';
import { invoiceStore } from '../../store/invoices';
import { paymentStore } from '../../store/payments';
import { isUniqueViolation } from '../../store/query';
import { taskStore } from '../../store/tasks';
import { timelineStore, type Actor } from '../../store/timeline';
import { refuseInTransaction } from '../../store/transactions';
import { createLeases } from '../runtime/leases';
import { service, type Context } from '../lookup';

const TIMELINE_SHOWN = 200;
const REFRESH_REST_MS = 600_000;

type Act = (id: string, input?: Keyed, actor?: Actor) => Promise<InvoiceDetail>;

export interface InvoicesService extends Record<InvoiceAction, Act> {
  /** Makes a draft at the provider. Nothing is sent yet. */
  create(input: InvoiceInput, actor?: Actor): Promise<InvoiceDetail>;
  get(id: string): Promise<InvoiceDetail>;
  list(request: ListRequest): Promise<Paged<Invoice>>;
  sync(id: string, actor?: Actor): Promise<InvoiceDetail>;
  /** Adds the invoices that were made at the provider. Unless forced, at most every ten minutes. */
  refresh(force?: boolean): Promise<{ added: number }>;
}

/** Each admin has Idempotency-Keys of their own. */
const ownerOf = (actor?: Actor): string[] => (actor ? [actor.id] : []);

const causeOf = (actor?: Actor) => ({
  source: actor ? ('admin' as const) : ('system' as const),
  actor,
});

export function invoices({ strapi }: Context): InvoicesService {
  const store = invoiceStore(strapi);
  const leases = createLeases(strapi, store);
  const providers = service(strapi, 'providers');
  const { syncHeld, recordOf, tell, wake } = service(strapi, 'invoice-sync');

  async function existing(id: string): Promise<InvoiceRecord> {
    const invoice = await store.find(id);
    if (!invoice) throw notFound('There is no invoice with this id.');
    return invoice;
  }

  async function detail(invoice: InvoiceRecord): Promise<InvoiceDetail> {
    const payments = (await paymentStore(strapi).where({ invoiceId: invoice.documentId })).map(
      toOutline,
    );
    const timeline = await timelineStore<{ what: string }>(strapi).latest(
      invoice.documentId,
      TIMELINE_SHOWN,
    );
    return { ...toInvoice(invoice), payments, timeline: timeline.reverse() };
  }

  const act =
    (action: InvoiceAction): Act =>
    async (id, input = {}, actor) => {
      const actionKey = digest(
        action,
        ...ownerOf(actor),
        parseInput(plainRequest, input).idempotencyKey ?? uuid(),
      );
      const done = await leases.exclusively(await existing(id), async (held) => {
        const isRepeat = held.actionKey === actionKey;
        const isAllowed = ALLOWED_IN[action].includes(held.state);
        // A reminder leaves no trace at the provider, so one in doubt is not sent twice.
        if (isRepeat && (!isAllowed || action === 'remind')) return held;
        if (!isAllowed || !held.providerInvoiceId) {
          throw conflict(
            `This invoice is ${held.state.replace('_', ' ')}, so that cannot be done.`,
          );
        }
        const invoicing = providers.need(
          held.provider,
          await providers.gatewayOf(held),
          'invoicing',
        );
        await store.updateHeld(held, { actionKey, dueAt: held.leaseUntil });
        try {
          await invoicing[action](held.providerInvoiceId, actionKey.slice(0, 36), held.state);
        } catch (error) {
          if (!(error instanceof ProviderError)) throw error;
          strapi.log.warn(`[pay-now] Invoice ${id}: ${error.message}`);
          if (error.facts.definite) await store.updateHeld(held, { actionKey: null });
          throw error;
        }
        if (action === 'remind') await tell(held, 'reminded', actor, 'invoice.reminded');
        return syncHeld(held, causeOf(actor));
      });
      return detail(done);
    };

  return {
    send: act('send'),
    remind: act('remind'),
    cancel: act('cancel'),

    async create(input, actor) {
      refuseInTransaction(strapi);
      const request = parseInput(invoiceRequest, input);
      const { provider, idempotencyKey } = request;
      providers.require(provider, 'invoicing');
      const draft = service(strapi, 'invoice-drafts').read(request);
      const { environment } = await service(strapi, 'settings').current();
      const { account } = await providers.gatewayOf({ provider, environment });
      const keys = {
        requestKey: idempotencyKey && digest('invoice', ...ownerOf(actor), idempotencyKey),
        requestHash: digest(request),
      };
      const site = await service(strapi, 'site').markFor(environment);
      const lease = leases.newLease();
      const { number, currency, dueDate, recipient } = draft;
      let held: InvoiceRecord;
      try {
        held = await store.insert({
          ...{
            provider,
            environment,
            account,
            site,
            ...keys,
            ...lease,
            dueAt: lease.leaseUntil,
            checks: 0,
          },
          ...{ state: 'creating', draft, number, currency, dueDate, items: [], isQuiet: false },
          ...{
            recipientName: recipient.businessName ?? recipient.name,
            recipientEmail: recipient.email,
          },
          ...{ providerInvoiceId: null, amountMinor: null, dueMinor: null, payerUrl: null },
          ...{ error: null, erasedAt: null, actionKey: null },
        });
      } catch (error) {
        const earlier =
          keys.requestKey &&
          isUniqueViolation(error) &&
          (await store.first({ requestKey: keys.requestKey }));
        if (!earlier) throw error;
        if (earlier.requestHash !== keys.requestHash)
          throw conflict('This Idempotency-Key was used for a different invoice. Send a new key.');
        const latest = await leases.exclusively(
          earlier,
          (again) => syncHeld(again, causeOf(actor)),
          ({ state }) => state === 'creating',
        );
        if (latest.state === 'failed')
          throw badRequest(latest.error ?? 'The provider refused this invoice.');
        return detail(latest);
      }
      return detail(await leases.holding(held, () => syncHeld(held, causeOf(actor))));
    },

    get: async (id) => detail(await existing(id)),

    async list(request) {
      const { data, meta } = await store.list(request);
      return { data: data.map(toInvoice), meta };
    },

    sync: async (id, actor) =>
      detail(
        await leases.exclusively(await existing(id), (held) =>
          syncHeld(held, { source: 'sync', actor }),
        ),
      ),

    async refresh(force = false) {
      const settings = await service(strapi, 'settings').current();
      const { environment } = settings;
      const isTurn = await taskStore(strapi).takeTurn(`invoices.${environment}`, REFRESH_REST_MS);
      let added = 0;
      for (const provider of isTurn || force ? providers.ready(settings) : []) {
        const { invoicing, account } = providers.gateway(provider, environment, settings);
        for await (const page of invoicing?.pages() ?? []) {
          const known = await store.byProviderIds(
            { provider, environment },
            page.map(({ id }) => id),
          );
          for (const facts of page) {
            const ours = known.find(({ providerInvoiceId }) => providerInvoiceId === facts.id);
            if (
              !ours &&
              !facts.madeFor &&
              (await recordOf({ provider, environment, account }, facts, true))
            )
              added += 1;
            if (ours && ours.state !== facts.standing.state)
              await store.makeDue(ours.documentId, Date.now());
          }
        }
      }
      wake();
      return { added };
    },
  };
}
