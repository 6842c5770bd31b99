import type { Money } from '../../../../contracts/money';
import type { Started } from '../../../../contracts/payments';
import type { Configuration } from '../../config/started';
import type { Statement } from '../../domain/outcome';
import { blankPayment, type PaymentRecord } from '../../domain/payment';
import { isCounted } from '../../domain/stock';
import { isCodeRefusal, keyReused, OutOfStockError } from '../../errors';
import type { Store } from '../../store';
import { isUniqueViolation } from '../../store/query';
import type { Actor } from '../../store/timeline';
import type { Cause } from '../lifecycle/subject';
import type { CurrentSettings, Settings } from '../settings/settings';
import type { Ledger } from './ledger';
import { beingBought, type Ownership } from './ownership';
import type { Settlement } from './settlement';
import type { Note } from './story';

/** Digests of a caller's Idempotency-Key, if there is one, and of what they ask for. */
type Idempotency = { requestKey: string | null; requestHash: string };
type Fields<Required extends keyof PaymentRecord> = Partial<PaymentRecord> &
  Pick<PaymentRecord, 'provider' | 'kind' | Required> & { amount: Money };

interface Needs {
  store: Store;
  config: Configuration;
  settings: Settings;
  ledger: Ledger;
  settlement: Settlement;
  ownership: Ownership;
}

/** The two ways in which a payment comes to be: it is started here, or its money has arrived. */
export function createStarter({
  store: { payments },
  config,
  settings,
  ledger,
  settlement,
  ownership,
}: Needs) {
  /** The payment that this key has already started. Throws a 409 if that was another request. */
  async function repeat(
    { requestKey, requestHash }: Idempotency,
    actor?: Actor,
  ): Promise<Started<PaymentRecord> | undefined> {
    const earlier = requestKey && (await payments.first({ requestKey }));
    if (!earlier) return undefined;
    if (earlier.requestHash !== requestHash) throw keyReused('payment');
    const needed = ({ state }: PaymentRecord) => state === 'created';
    const payment = await settlement.settle(earlier, { source: 'checkout', actor, needed });
    const { flow, state, providerOrderId } = payment;
    if (flow !== 'embedded' || state !== 'awaiting_approval' || !providerOrderId) return payment;
    const gateway = await settings.gatewayOf(payment);
    return { ...payment, clientSecret: await gateway.clientSecretOf?.(providerOrderId) };
  }

  return {
    repeat,

    /** Stores a payment, reserves its stock, and only then opens it at the provider. */
    async start(
      { amount, buyerKey = null, ...draft }: Fields<never> & Idempotency,
      current: CurrentSettings,
      actor?: Actor,
    ): Promise<Started<PaymentRecord>> {
      const { environment } = current;
      const account = amount.minor === 0 ? '' : current.gateway(draft.provider).account;
      const reservedUntil = Date.now() + config.reservationSeconds * 1000;
      const reservation = isCounted(draft.cart ?? null) && {
        stock: 'reserved' as const,
        reservedUntil,
        buyerKey,
      };
      const values = { ...blankPayment(amount), ...draft, ...reservation, environment, account };
      const slots = await ownership.makeWay(draft, environment);
      return ledger.open(values, { source: 'checkout', actor }, { changes: {}, slots }).then(
        (run) => run((check) => settlement.ask(check, { settings: current })),
        async (error: unknown) => {
          // The same request, a moment earlier, may be what took the key or the last item.
          const mayBeRepeat =
            isUniqueViolation(error) || error instanceof OutOfStockError || isCodeRefusal(error);
          const earlier = mayBeRepeat && (await repeat(draft, actor));
          if (earlier) return earlier;
          throw slots.size && isUniqueViolation(error)
            ? beingBought(values.description ?? '')
            : error;
        },
      );
    },

    /** Stores money that the provider took without a checkout here. A second call for the same capture finds the first's. */
    take(
      { amount, ...fields }: Fields<'environment' | 'account' | 'site' | 'providerCaptureId'>,
      answer: Statement & { reason?: string },
      cause: Cause,
      note?: Note,
    ): Promise<PaymentRecord> {
      const { provider, environment, providerCaptureId } = fields;
      const createdAt = new Date(answer.captures[0]?.at ?? Date.now());
      const values = {
        ...blankPayment(amount),
        ...fields,
        state: 'confirming' as const,
        createdAt,
      };
      return ledger.open(values, cause, { changes: {}, note }).then(
        (run) => run((check) => settlement.ask(check, { answer })),
        async (error: unknown) => {
          const earlier =
            isUniqueViolation(error) &&
            (await payments.first({ provider, environment, providerCaptureId }));
          if (!earlier) throw error;
          return settlement.settle(earlier, { ...cause, answer });
        },
      );
    },
  };
}

export type Starter = ReturnType<typeof createStarter>;
