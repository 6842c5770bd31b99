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
import type { Amounts } from '../settings/amounts';
import type { Languages } from '../settings/languages';
import type { Settings } from '../settings/settings';
import type { Pricing } from './pricing';

export interface CheckoutService {
  /** Starts a payment at prices that the site's own code has set. */
  create(input: CheckoutInput): Promise<Started<Payment>>;
}

interface Needs {
  store: Store;
  settings: Settings;
  amounts: Amounts;
  languages: Languages;
  settlement: Settlement;
  starter: Starter;
  pricing: Pricing;
}

export function createCheckout({
  store,
  settings,
  amounts,
  languages,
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
      const [userId, language] = [request.user ?? null, request.locale ?? null];
      // A guest's second try must not find the code taken by their first.
      const email = request.code && request.customer?.email;
      const who = { provider, userId, buyerKey: buyerKeyOf({ userId, email, ip: '' }) };
      const buyer = {
        ...who,
        customerEmail: request.customer?.email,
        locale: languages.words(language).locale,
      };
      const priced = await pricing.price(request, buyer, current);
      amounts.checkTotal(provider, priced.amount, 'items');
      const draft = {
        ...saleFields(request, priced),
        ...idempotency,
        kind: 'checkout' as const,
        ...who,
        language,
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
