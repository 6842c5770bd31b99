import { trustedCheckoutRequest } from '../../../../contracts/checkout';
import type { CheckoutInput, Payment, Started } from '../../../../contracts/payments';
import { buyerKeyOf } from '../../domain/buyer';
import { digest } from '../../domain/digest';
import { saleFields } from '../../domain/sale';
import { started, toPayment } from '../../domain/present';
import { parseInput } from '../../errors';
import type { Store } from '../../store';
import type { Settlement } from '../payments/settlement';
import type { Starter } from '../payments/starter';
import type { Settings } from '../settings/settings';
import type { Pricing } from './pricing';

export interface CheckoutService {
  /** Starts a payment at prices that the site's own code has set. */
  create(input: CheckoutInput): Promise<Started<Payment>>;
}

interface Needs {
  store: Store;
  settings: Settings;
  settlement: Settlement;
  starter: Starter;
  pricing: Pricing;
}

export function createCheckout({
  store,
  settings,
  settlement,
  starter,
  pricing,
}: Needs): CheckoutService {
  return {
    async create(input) {
      store.refuseInTransaction();
      const { idempotencyKey, ...request } = parseInput(trustedCheckoutRequest, input);
      const idempotency = {
        requestKey: idempotencyKey && digest('service', idempotencyKey),
        requestHash: digest(request),
      };
      const earlier = await starter.repeat(idempotency);
      if (earlier) return started(toPayment(earlier), earlier);

      const current = await settings.current();
      const provider = current.choose(request.provider);
      const priced = await pricing.price(request, provider);
      const draft = {
        ...saleFields(request, priced),
        ...idempotency,
        kind: 'checkout' as const,
        provider,
        userId: request.user ?? null,
        buyerKey: buyerKeyOf({ userId: request.user ?? null, ip: '' }),
        intent: request.intent,
        reference: request.reference,
        metadata: request.metadata ?? null,
      };
      // The site's own code may mean a user to have several.
      await settlement.replace(draft, true);
      const payment = await starter.start(draft, current);
      return started(toPayment(payment), payment);
    },
  };
}
