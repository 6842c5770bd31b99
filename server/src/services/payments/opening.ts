import type { Money } from '../../../../contracts/money';
import type { Started } from '../../../../contracts/payments';
import type { ProviderId } from '../../../../contracts/plugin';
import { blankPayment, type PaymentRecord } from '../../domain/payment';
import { stockedIn } from '../../domain/stock';
import { conflict } from '../../errors';
import { paymentStore } from '../../store/payments';
import { isUniqueViolation } from '../../store/query';
import type { Actor } from '../../store/timeline';
import { service, type Context } from '../lookup';
import type { Settings } from '../setup/settings';
import { OutOfStockError } from '../shop/stock';

/** Digests of a caller's Idempotency-Key, if there is one, and of what they ask for. */
export interface Idempotency {
  requestKey: string | null;
  requestHash: string;
}

export type Draft = Idempotency &
  Partial<PaymentRecord> & { provider: ProviderId; kind: PaymentRecord['kind']; amount: Money };

export interface OpeningService {
  /** The payment that this key has already started. Throws a 409 if that was another request. */
  repeat(request: Idempotency, actor?: Actor): Promise<Started<PaymentRecord> | undefined>;
  /** Stores a payment, reserves its stock, and only then opens it at the provider. */
  open(draft: Draft, settings: Settings, actor?: Actor): Promise<Started<PaymentRecord>>;
}

export function opening({ strapi }: Context): OpeningService {
  const payments = paymentStore(strapi);
  const settlement = service(strapi, 'settlement');
  const { reservationSeconds } = service(strapi, 'configuration');

  const repeat: OpeningService['repeat'] = async ({ requestKey, requestHash }, actor) => {
    const earlier = requestKey && (await payments.first({ requestKey }));
    if (!earlier) return undefined;
    if (earlier.requestHash !== requestHash) {
      throw conflict('This Idempotency-Key was used for a different payment. Send a new key.');
    }
    const needed = ({ state }: PaymentRecord) => state === 'created';
    const payment = await settlement.settle(earlier, { source: 'checkout', actor, needed });
    const { flow, state, providerOrderId } = payment;
    if (flow !== 'embedded' || state !== 'awaiting_approval' || !providerOrderId) return payment;
    const gateway = await service(strapi, 'providers').gatewayOf(payment);
    return { ...payment, clientSecret: await gateway.clientSecretOf?.(providerOrderId) };
  };

  return {
    repeat,

    async open({ amount, buyerKey = null, ...draft }, settings, actor) {
      const { environment } = settings;
      const { account } = service(strapi, 'providers').gateway(
        draft.provider,
        environment,
        settings,
      );
      const site = await service(strapi, 'site').markFor(environment);
      const lease = settlement.newLease();
      const cause = { source: 'checkout' as const, actor };

      const reservation = stockedIn(draft.cart ?? null).length > 0 && {
        stock: 'reserved' as const,
        reservedUntil: Date.now() + reservationSeconds * 1000,
        buyerKey,
      };
      const values = { ...blankPayment(amount), ...draft, ...lease, ...reservation };
      let held: PaymentRecord;
      try {
        held = await service(strapi, 'ledger').open(
          { ...values, environment, account, site, dueAt: lease.leaseUntil },
          cause,
        );
      } catch (error) {
        // The same request, a moment earlier, may be what took the key or the last item.
        const mayBeRepeat = isUniqueViolation(error) || error instanceof OutOfStockError;
        const earlier = mayBeRepeat && (await repeat(draft, actor));
        if (!earlier) throw error;
        return earlier;
      }
      return settlement.settleHeld(held, cause, settings);
    },
  };
}
