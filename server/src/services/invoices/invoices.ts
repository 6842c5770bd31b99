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
import { blankInvoice, toInvoice, type InvoiceRecord } from '../../domain/invoice';
import { toOutline } from '../../domain/present';
import { badRequest, conflict, keyReused, notFound, parseInput } from '../../errors';
import type { Store } from '../../store';
import { isUniqueViolation } from '../../store/query';
import type { Actor } from '../../store/timeline';
import { refuseIfLost } from '../lifecycle/check';
import { causeOf } from '../lifecycle/subject';
import type { Amounts } from '../settings/amounts';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import { readDraft } from './draft';
import type { InvoiceSync } from './invoice-sync';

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

interface Needs {
  store: Store;
  providers: Providers;
  settings: Settings;
  amounts: Amounts;
  invoiceSync: InvoiceSync;
}

export function createInvoices({
  store,
  providers,
  settings,
  amounts,
  invoiceSync: sync,
}: Needs): InvoicesService {
  async function existing(id: string): Promise<InvoiceRecord> {
    const invoice = await store.invoices.find(id);
    if (!invoice) throw notFound('There is no invoice with this id.');
    return invoice;
  }

  const detail = async (invoice: InvoiceRecord): Promise<InvoiceDetail> => ({
    ...toInvoice(invoice),
    payments: (await store.payments.where({ invoiceId: invoice.documentId })).map(toOutline),
    timeline: await sync.timelineOf(invoice.documentId),
  });

  const act =
    (action: InvoiceAction): Act =>
    async (id, input = {}, actor) => {
      const key = parseInput(plainRequest, input).idempotencyKey ?? uuid();
      const actionKey = digest(action, ...ownerOf(actor), key);
      const done = await sync.hold(await existing(id), causeOf(actor), async (check) => {
        const { state, provider, providerInvoiceId } = check.row;
        const isAllowed = ALLOWED_IN[action].includes(state);
        // A reminder leaves no trace at the provider, so one in doubt is not sent twice.
        if (check.row.actionKey === actionKey && (!isAllowed || action === 'remind'))
          return check.row;
        if (!isAllowed || !providerInvoiceId)
          throw conflict(`This invoice is ${state.replace('_', ' ')}, so that cannot be done.`);

        const invoicing = providers.need(provider, await check.connect(), 'invoicing');
        await check.intend({ changes: { actionKey } });
        const result = await check.attempt(() =>
          invoicing[action](providerInvoiceId, actionKey.slice(0, 36), state),
        );
        if ('error' in result) {
          if (result.isRefused) await check.edit({ changes: { actionKey: null } });
          if (result.error.facts.status === 404) refuseIfLost(await sync.ask(check));
          throw result.error;
        }
        if (action === 'remind') await check.edit({ changes: {}, isReminded: true });
        return refuseIfLost(await sync.ask(check));
      });
      return detail(done);
    };

  return {
    send: act('send'),
    remind: act('remind'),
    cancel: act('cancel'),
    get: async (id) => detail(await existing(id)),
    sync: async (id, actor) =>
      detail(await sync.hold(await existing(id), { source: 'sync', actor }, sync.ask)),

    async create(input, actor) {
      store.refuseInTransaction();
      const request = parseInput(invoiceRequest, input);
      const { provider, idempotencyKey } = request;
      providers.checkOffers(provider, 'invoicing');
      const draft = readDraft(request, amounts);
      const { environment, gateway } = await settings.current();
      const requestKey = idempotencyKey && digest('invoice', ...ownerOf(actor), idempotencyKey);
      const [requestHash, { account }, cause] = [
        digest(request),
        gateway(provider),
        causeOf(actor),
      ];

      async function repeat(error: unknown): Promise<InvoiceRecord> {
        const earlier =
          requestKey && isUniqueViolation(error) && (await store.invoices.first({ requestKey }));
        if (!earlier) throw error;
        if (earlier.requestHash !== requestHash) throw keyReused('invoice');
        const latest = await sync.hold(
          earlier,
          cause,
          sync.ask,
          ({ state }) => state === 'creating',
        );
        if (latest.state !== 'failed') return latest;
        throw badRequest(latest.error ?? 'The provider refused this invoice.');
      }
      const values = {
        ...blankInvoice(draft),
        provider,
        environment,
        account,
        requestKey,
        requestHash,
      };
      return detail(await sync.open(values, cause).then((run) => run(sync.ask), repeat));
    },

    async list(request) {
      const { data, meta } = await store.invoices.list(request);
      return { data: data.map(toInvoice), meta };
    },

    async refresh(force = false) {
      const { environment, ready, gateway } = await settings.current();
      const isTurn = await store.tasks.takeTurn(`invoices.${environment}`, REFRESH_REST_MS);
      let added = 0;
      for (const provider of isTurn || force ? ready() : []) {
        const [origin, { invoicing, account }] = [{ provider, environment }, gateway(provider)];
        for await (const page of invoicing?.pages() ?? []) {
          const known = await store.invoices.byProviderIds(
            origin,
            page.map(({ id }) => id),
          );
          for (const facts of page) {
            const ours = known.find(({ providerInvoiceId }) => providerInvoiceId === facts.id);
            if (!ours && (await sync.recordOf(origin, account, facts))?.isQuiet) added += 1;
            if (ours && ours.state !== facts.standing.state) await sync.wakeUp(ours);
          }
        }
      }
      sync.wakeWorker();
      return { added };
    },
  };
}
