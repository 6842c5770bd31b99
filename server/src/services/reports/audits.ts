import { auditRequest, importRequest } from '../../../../contracts/actions';
import type { Audit } from '../../../../contracts/audits';
import type { Keyed } from '../../../../contracts/movements';
import type { PaymentDetail } from '../../../../contracts/payments';
import { describeMoney } from '../../domain/balance';
import { toPayment } from '../../domain/present';
import { invalidField, notFound, parseInput } from '../../errors';
import { auditStore, type AuditRow } from '../../store/audits';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import type { Actor } from '../../store/timeline';
import { inTransaction, refuseInTransaction } from '../../store/transactions';
import { service, type Context } from '../lookup';

export interface ImportInput extends Keyed {
  transactionId: string;
  refundId?: string;
  /** Whether the site's handlers get `payment.completed` for it. */
  runHandlers: boolean;
}

/** Compares the site's records with the provider's report, in the environment in use. */
export interface AuditsService {
  /** Starts one in the background. The times are ISO 8601. */
  start(range: { from: string; before: string }): Promise<Audit>;
  /** Without an id, the latest. */
  get(id?: string): Promise<Audit | null>;
  /** Stores a transaction from the provider's own answer. One that is known is synced instead. */
  import(input: ImportInput, actor?: Actor): Promise<PaymentDetail>;
}

export function audits({ strapi }: Context): AuditsService {
  const store = auditStore(strapi);
  const payments = service(strapi, 'payments');
  const providers = service(strapi, 'providers');
  const [provider] = providers.offering('reports');
  const iso = (time: number) => new Date(time).toISOString();

  const currentOrigin = async () =>
    ({
      provider,
      environment: (await service(strapi, 'settings').current()).environment,
    }) as const;

  async function present(row: AuditRow): Promise<Audit> {
    const ids = row.findings.map(({ transactionId }) => transactionId);
    const known = ids.length ? await movementStore(strapi).byProviderIds(row, ids) : [];
    const { environment, state, progress, compared, findingCount, error } = row;
    return {
      ...{ id: row.documentId, environment, state, progress, compared, findingCount, error },
      from: iso(row.startsAt),
      before: iso(row.endsAt),
      reportedUntil: row.reportedUntil === null ? null : iso(row.reportedUntil),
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
      const { from, before } = parseInput(auditRequest, range);
      const origin = await currentOrigin();
      providers.need(provider, await providers.gatewayOf(origin), 'reports');
      const row = await store.insert({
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
      service(strapi, 'auditor').wake();
      return present(row);
    },

    async get(id) {
      const row = await (id === undefined ? store.latest() : store.find(id));
      if (!row && id !== undefined) throw notFound('There is no audit with this id.');
      return row ? present(row) : null;
    },

    async import(input, actor) {
      refuseInTransaction(strapi);
      const { transactionId: captureId, refundId, runHandlers } = parseInput(importRequest, input);
      const origin = await currentOrigin();
      const site = await service(strapi, 'site').markForFound(origin.environment);
      await service(strapi, 'site').refuseElsewhere({ ...origin, site });
      const gateway = await providers.gatewayOf(origin);
      const found = await providers.need(provider, gateway, 'reports').lookUp(captureId);
      const amount = found?.statement.captures.find(({ id }) => id === captureId)?.amount;
      if (!found || !amount)
        throw invalidField('transactionId', 'The provider shows no payment with this id.');

      const { orderId: providerOrderId, description, statement } = found;
      const cause = { source: actor ? ('admin' as const) : ('system' as const), actor };
      const known =
        (await payments.byCapture(origin, captureId)) ??
        (providerOrderId && (await paymentStore(strapi).first({ ...origin, providerOrderId })));
      const { hold } = statement;
      const fields = {
        kind: 'import',
        site,
        providerOrderId,
        description,
        isQuiet: !runHandlers,
        intent: hold ? 'authorize' : 'capture',
      } as const;
      const payment =
        known ||
        (await service(strapi, 'intake').take(
          {
            ...origin,
            account: gateway.account,
            captureId,
            amount: hold?.amount ?? amount,
            statement,
            fields,
          },
          { ...cause, action: 'imported', amount: describeMoney(amount) },
        ));
      if (known || refundId) {
        await service(strapi, 'settlement').settle(payment, {
          ...cause,
          refunds: { ids: refundId ? [refundId] : [] },
        });
      }
      if (!known) {
        await inTransaction(strapi, () =>
          service(strapi, 'outbox').publish('payment.imported', { payment: toPayment(payment) }),
        );
      }
      return payments.get(payment.documentId);
    },
  };
}
