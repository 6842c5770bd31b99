import { trustedCheckoutRequest } from '../../../../contracts/checkout';
import type { CheckoutInput, Payment, Started } from '../../../../contracts/payments';
import { buyerKeyOf } from '../../domain/buyer';
import { digest } from '../../domain/digest';
import { saleFields } from '../../domain/sale';
import { started, toPayment } from '../../domain/present';
import { parseInput } from '../../errors';
import { refuseInTransaction } from '../../store/transactions';
import { service, type Context } from '../lookup';

export interface CheckoutService {
  /** Starts a payment at prices that the site's own code has set. */
  create(input: CheckoutInput): Promise<Started<Payment>>;
}

export function checkout({ strapi }: Context): CheckoutService {
  const opening = service(strapi, 'opening');

  return {
    async create(input) {
      refuseInTransaction(strapi);
      const { idempotencyKey, ...request } = parseInput(trustedCheckoutRequest, input);
      const idempotency = {
        requestKey: idempotencyKey && digest('service', idempotencyKey),
        requestHash: digest(request),
      };
      const earlier = await opening.repeat(idempotency);
      if (earlier) return started(toPayment(earlier), earlier);

      const settings = await service(strapi, 'settings').current();
      const provider = service(strapi, 'providers').choose(request.provider, settings);
      const priced = await service(strapi, 'pricing').price(request, provider);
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
      await service(strapi, 'attempts').replace(draft, { onlyIfShort: true });
      const payment = await opening.open(draft, settings);
      return started(toPayment(payment), payment);
    },
  };
}
