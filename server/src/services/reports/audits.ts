import { auditRequest, importRequest } from '../../../../contracts/actions';
import type { Audit } from '../../../../contracts/audits';
import type { Keyed } from '../../../../contracts/movements';
import type { PaymentDetail } from '../../../../contracts/payments';
import type { ProviderId } from '../../../../contracts/plugin';
import { describeMoney } from '../../domain/balance';
import type { Origin } from '../../domain/followed';
import { iso } from '../../domain/time';
import { invalidField, notFound, parseInput } from '../../errors';
import type { Store } from '../../store';
import type { AuditRow } from '../../store/audits';
import type { Actor } from '../../store/timeline';
import { causeOf } from '../lifecycle/subject';
import type { Payments } from '../payments/records';
import type { Settlement } from '../payments/settlement';
import type { Starter } from '../payments/starter';
import type { Background } from '../runtime/background';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Site } from '../settings/site';

export interface ImportInput extends Keyed {
  transactionId: string;
  /** Default: the one that has it here, or else the first that is set up. */
  provider?: ProviderId;
  refundId?: string;
  /** Whether the site's handlers get `payment.completed` for it. */
  runHandlers: boolean;
}

/** Compares the site's records with the provider's report, in the environment in use. */
export interface AuditsService {
  /** Starts one in the background. The times are ISO 8601, and the provider is by default the first that is set up. */
  start(range: { from: string; before: string; provider?: ProviderId }): Promise<Audit>;
  /** Without an id, the latest. */
  get(id?: string): Promise<Audit | null>;
  /** Stores a transaction from the provider's own answer. One that is known is synced instead. */
  import(input: ImportInput, actor?: Actor): Promise<PaymentDetail>;
}

interface Needs {
  store: Store;
  background: Background;
  providers: Providers;
  settings: Settings;
  site: Site;
  settlement: Settlement;
  starter: Starter;
  payments: Payments;
}

export function createAudits({
  store,
  background,
  providers,
  settings,
  site,
  settlement,
  starter,
  payments,
}: Needs): AuditsService {
  async function originOf(wanted?: ProviderId): Promise<Origin> {
    const { choose, environment } = await settings.current();
    return { provider: choose(wanted), environment };
  }

  async function present(row: AuditRow): Promise<Audit> {
    const ids = row.findings.map(({ transactionId }) => transactionId);
    const known = ids.length ? await store.movements.byProviderIds(row, ids) : [];
    const { provider, environment, state, progress, compared, findingCount, error } = row;
    return {
      ...{
        id: row.documentId,
        provider,
        environment,
        state,
        progress,
        compared,
        findingCount,
        error,
      },
      from: iso(row.startsAt),
      before: iso(row.endsAt),
      reportedUntil: iso(row.reportedUntil),
      createdAt: row.createdAt.toISOString(),
      findings: row.findings.map((finding) => {
        const ours = known.find(
          (each) => each.providerId === finding.transactionId && each.state === 'completed',
        );
        const isResolved = finding.problem === 'missing_here' && ours !== undefined;
        return { ...finding, isResolved, paymentId: ours?.paymentId ?? finding.paymentId };
      }),
    };
  }

  return {
    async start(range) {
      const { from, before, provider } = parseInput(auditRequest, range);
      const origin = await originOf(provider);
      providers.need(origin.provider, await settings.gatewayOf(origin), 'reports');
      const row = await store.audits.insert({
        ...origin,
        ...{
          state: 'running',
          startsAt: +from,
          endsAt: Math.min(+before, Date.now()),
          doneUntil: +from,
        },
        ...{
          reportedUntil: null,
          progress: 0,
          compared: 0,
          findingCount: 0,
          findings: [],
          error: null,
        },
        dueAt: Date.now(),
      });
      background.wake('Auditing');
      return present(row);
    },

    async get(id) {
      const row = await (id === undefined ? store.audits.latest() : store.audits.find(id));
      if (!row && id !== undefined) throw notFound('There is no audit with this id.');
      return row ? present(row) : null;
    },

    async import(input, actor) {
      store.refuseInTransaction();
      const {
        transactionId: captureId,
        refundId,
        runHandlers,
        provider,
      } = parseInput(importRequest, input);
      const origin = await originOf(
        provider ?? (await store.payments.first({ providerCaptureId: captureId }))?.provider,
      );
      const mark = await site.markFor(origin.environment, true);
      await site.refuseElsewhere({ ...origin, site: mark });
      const gateway = await settings.gatewayOf(origin);
      const found = await providers.need(origin.provider, gateway, 'reports').lookUp(captureId);
      const amount = found?.statement.captures.find(({ id }) => id === captureId)?.amount;
      if (!found || !amount)
        throw invalidField('transactionId', 'The provider shows no payment with this id.');

      const { orderId: providerOrderId, description, statement, reference } = found;
      const cause = causeOf(actor);
      const known =
        (await payments.byCapture(origin, captureId)) ??
        ((providerOrderId && (await store.payments.first({ ...origin, providerOrderId }))) ||
          (reference && (await store.payments.first({ ...origin, documentId: reference }))));
      const { hold } = statement;
      const fields = {
        ...{ ...origin, account: gateway.account, site: mark, kind: 'import' as const },
        ...{ providerOrderId, providerCaptureId: captureId, description, isQuiet: !runHandlers },
        amount: hold?.amount ?? amount,
        intent: hold ? ('authorize' as const) : ('capture' as const),
      };
      const note = { action: 'imported' as const, amount: describeMoney(amount) };
      const payment = known || (await starter.take(fields, statement, cause, note));
      if (known || refundId) {
        await settlement.settle(payment, {
          ...cause,
          refunds: { ids: refundId ? [refundId] : [] },
        });
      }
      const { documentId: paymentId } = payment;
      if (refundId && !(await store.movements.first({ paymentId, providerId: refundId })))
        throw invalidField(
          'refundId',
          'The provider shows no refund of this payment with this id.',
        );
      return payments.get(paymentId);
    },
  };
}
