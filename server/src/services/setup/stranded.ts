import { reviewRequest } from '../../../../contracts/actions';
import type { ListRequest, UpdateSettingsRequest } from '../../../../contracts/requests';
import { KEY_FIELDS, type KeyField } from '../../../../contracts/settings';
import type {
  CredentialsWarning,
  RecordKind,
  UnreachableRecord,
} from '../../../../contracts/unreachable';
import { ORIGINS, type Origin, type Reach } from '../../domain/followed';
import { conflict, notFound, parseInput } from '../../errors';
import { NOT_SET_UP, ProviderError, type Gateway } from '../../providers/provider';
import type { Store } from '../../store';
import { isId } from '../../store/ids';
import { dependingOn } from '../../store/open-records';
import type { Actor } from '../../store/timeline';
import type { Disputes } from '../incoming/disputes';
import type { InvoiceSync } from '../invoices/invoice-sync';
import { causeOf, type Cause } from '../lifecycle/subject';
import type { Ledger } from '../payments/ledger';
import type { ReviewInput } from '../payments/reviews';
import type { Settlement } from '../payments/settlement';
import type { Providers } from '../settings/providers';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { SubscriptionLedger } from '../subscriptions/subscription-ledger';
import type { SubscriptionSync } from '../subscriptions/subscription-sync';

const ACCOUNT = 'account.';

interface Needs {
  store: Store;
  providers: Providers;
  settings: Settings;
  ledger: Ledger;
  settlement: Settlement;
  invoiceSync: InvoiceSync;
  subscriptionLedger: SubscriptionLedger;
  subscriptionSync: SubscriptionSync;
  disputes: Disputes;
}

/** Open records that other credentials do not find: the warning before, and the way out after. */
export function createStranded(needs: Needs) {
  const { store, providers, settings, ledger, settlement, invoiceSync, disputes } = needs;
  const { subscriptionLedger, subscriptionSync } = needs;

  function gatewayIn(
    current: CurrentSettings,
    { provider, environment }: Origin,
    request: UpdateSettingsRequest = {},
  ) {
    const account = current.account(provider, environment);
    const given: Partial<Record<KeyField, string | null>> = request[provider]?.[environment] ?? {};
    for (const role of ['publicKey', 'secret'] as const) {
      const key = given[KEY_FIELDS[provider][role]];
      // An empty secret keeps the saved one.
      if (key !== undefined && (key !== '' || role === 'publicKey')) account[role] = key;
    }
    try {
      return providers.connect(provider, account);
    } catch (error) {
      if (error instanceof ProviderError) return undefined;
      throw error;
    }
  }

  async function isFoundBy(
    gateway: Gateway,
    { id, kind, providerId }: UnreachableRecord,
  ): Promise<unknown> {
    if (kind === 'subscription') return gateway.billing?.read(providerId ?? '');
    if (kind === 'invoice') return gateway.invoicing?.read(providerId ?? '');
    if (kind === 'dispute') return gateway.readDispute(providerId ?? '');
    const { providerOrderId: orderId = null, providerCaptureId: captureId = null } =
      (await store.payments.find(id)) ?? {};
    return (await gateway.read({ orderId, captureId, refundIds: [] })).kind !== 'gone';
  }

  /** Asks the provider once more, and closes the record only if that does not find it either. */
  const closer =
    <Row extends { reach: Reach }>(
      find: (id: string) => Promise<Row | undefined>,
      ask: (row: Row, cause: Cause) => Promise<unknown>,
      close: (row: Row, cause: Cause, reason: string) => Promise<unknown>,
    ) =>
    async (id: string, cause: Cause, reason: string): Promise<Row | undefined> => {
      const row = await find(id);
      if (row?.reach !== 'lost') return row;
      await ask(row, cause).catch((error: unknown) => {
        if (!(error instanceof ProviderError) || error.facts.issue !== NOT_SET_UP) throw error;
      });
      await close(row, cause, reason);
      return find(id);
    };

  const closers = {
    subscription: closer(
      store.subscriptions.find,
      subscriptionSync.settle,
      subscriptionLedger.close,
    ),
    payment: closer(store.payments.find, settlement.settle, ledger.close),
    invoice: closer(
      store.invoices.find,
      (row, cause) => invoiceSync.hold(row, cause, invoiceSync.ask),
      invoiceSync.close,
    ),
    dispute: closer(
      (documentId) => store.disputes.first({ documentId }),
      ({ provider, environment, providerDisputeId }, { source }) =>
        disputes.follow({ provider, environment }, providerDisputeId, source),
      disputes.close,
    ),
  } satisfies Record<RecordKind, unknown>;

  return {
    list: async (request: ListRequest) => store.open.lost(await settings.environment(), request),

    /** What saving these settings would put out of reach. Other keys of the same account put nothing. */
    async warnings(request: UpdateSettingsRequest): Promise<CredentialsWarning[]> {
      const current = await settings.current();
      const warnings: CredentialsWarning[] = [];
      for (const origin of ORIGINS) {
        const gateway = gatewayIn(current, origin, request);
        if (gateway?.account === gatewayIn(current, origin)?.account) continue;
        const {
          total: count,
          records: [first],
        } = await store.open.atStake(origin);
        const isFound =
          first &&
          gateway &&
          (await isFoundBy(gateway, first).catch((error: unknown) => {
            if (!(error instanceof ProviderError)) throw error;
          }));
        if (first && !isFound) warnings.push({ ...origin, count });
      }
      return warnings;
    },

    /** Has the records of each account that has changed checked now, whether the admin or a variable changed it. */
    async followCredentials(): Promise<void> {
      const [current, known] = [await settings.current(), await store.tasks.marksUnder(ACCOUNT)];
      for (const origin of ORIGINS) {
        const [name, mark] = [
          `${origin.provider}.${origin.environment}`,
          gatewayIn(current, origin)?.account ?? '',
        ];
        if (mark === (known.get(name) ?? '')) continue;
        // The first that is seen has no other before it.
        for (const followed of known.has(name) ? [subscriptionLedger, ledger, invoiceSync] : [])
          if (await followed.wakeUpAll(dependingOn(origin))) followed.wakeWorker();
        await store.tasks.set(ACCOUNT + name, { mark });
      }
    },

    /** Ends a record here alone. Should its credentials come back, the provider's word counts again. */
    async close(
      id: string,
      input: ReviewInput,
      actor?: Actor,
    ): Promise<{ id: string; kind: RecordKind }> {
      const { reason } = parseInput(reviewRequest, input);
      for (const kind of isId(id) ? (Object.keys(closers) as RecordKind[]) : []) {
        const row = await closers[kind](id, causeOf(actor), reason);
        if (row?.reach === 'closed') return { id, kind };
        if (row) throw conflict(`The provider shows this ${kind}, so it need not be closed here.`);
      }
      throw notFound('There is no record with this id.');
    },
  };
}

export type Stranded = ReturnType<typeof createStranded>;
