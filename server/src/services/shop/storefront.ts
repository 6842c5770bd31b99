import { checkoutRequest } from '../../../../contracts/checkout';
import { fromDecimal } from '../../../../contracts/money';
import type { PaymentSummary, Started } from '../../../../contracts/payments';
import { KEY_FIELDS } from '../../../../contracts/settings';
import type { StorefrontConfig } from '../../../../contracts/storefront';
import type { Visit } from '../../config/schema';
import { buyerKeyOf, guestScopeOf } from '../../domain/buyer';
import { cartOf } from '../../domain/cart';
import { digest } from '../../domain/digest';
import { blankPayment, hasEndedUnpaid } from '../../domain/payment';
import { started, toSummary } from '../../domain/present';
import { saleFields } from '../../domain/sale';
import { parseInput } from '../../errors';
import { newId } from '../../store/ids';
import { service, type Context } from '../lookup';
import { OutOfStockError } from './stock';

export interface StorefrontService {
  config(): Promise<StorefrontConfig>;
  /** A visitor buys from the catalog. */
  checkout(
    visit: Visit,
    idempotencyKey?: string,
    browser?: string,
  ): Promise<Started<PaymentSummary>>;
}

export function storefront({ strapi }: Context): StorefrontService {
  const guards = service(strapi, 'guards');
  const opening = service(strapi, 'opening');
  const pricing = service(strapi, 'pricing');
  const providers = service(strapi, 'providers');

  /** What a real answer would look like, with nothing stored and no provider call. */
  async function decoy({ body }: Visit): Promise<PaymentSummary> {
    const settings = await service(strapi, 'settings').current();
    const { environment, defaultAmount, defaultCurrency: currency } = settings;
    const request = checkoutRequest.safeParse(body).data;
    const provider = request?.provider ?? providers.inUse(settings)[0];
    const priced = request && (await pricing.price(request, provider).catch(() => undefined));
    const amount = priced?.amount ??
      fromDecimal(defaultAmount, currency) ?? { minor: 100, currency };
    const plain = { flow: 'redirect', returnUrl: null, cancelUrl: null } as const;
    const order = providers.get(provider).decoy(environment, request?.flow ?? 'redirect');
    const summary = toSummary({
      ...blankPayment(amount),
      ...saleFields(plain, priced ?? { cart: cartOf([]), amount }),
      ...order,
      documentId: newId(),
      createdAt: new Date(),
      provider,
      environment,
      state: 'awaiting_approval',
    });
    return started(summary, order);
  }

  return {
    async config() {
      const settings = await service(strapi, 'settings').current();
      const { environment } = settings;
      const entries = providers
        .ready(settings)
        .map(
          (id) =>
            [
              id,
              { [KEY_FIELDS[id].publicKey]: settings.account(id, environment).publicKey },
            ] as const,
        );
      return { environment, providers: Object.fromEntries(entries) };
    },

    async checkout(visit, idempotencyKey, browser) {
      if (!(await guards.admit(visit))) return decoy(visit);
      const request = await guards.counting('invalid', () =>
        parseInput(checkoutRequest, visit.body),
      );
      const userId = visit.user?.documentId ?? null;
      const idempotency = {
        requestKey: idempotencyKey
          ? digest('storefront', userId ?? guestScopeOf(idempotencyKey, visit.ip), idempotencyKey)
          : null,
        requestHash: digest({ ...request, captcha: null, _hp: null }),
      };
      let earlier = await opening.repeat(idempotency);
      // A form's buyer cannot send a new key, so one whose attempt has ended gets the next.
      while (visit.via === 'link' && earlier && hasEndedUnpaid(earlier.state)) {
        idempotency.requestKey = digest(idempotency.requestKey);
        earlier = await opening.repeat(idempotency);
      }
      if (earlier) return started(toSummary(earlier), earlier);

      const settings = await service(strapi, 'settings').current();
      const provider = providers.choose(request.provider, settings);
      const priced = await guards.counting('rule', async () => {
        const result = await pricing.price(request, provider);
        guards.checkTotal(request, result);
        const { returnUrl, cancelUrl } = request;
        guards.checkReturnAddresses({ returnUrl, cancelUrl }, settings);
        return result;
      });

      const kind = visit.via === 'link' ? 'link' : 'checkout';
      try {
        const buyerKey = buyerKeyOf({
          userId,
          browser,
          email: request.customer?.email,
          ip: visit.ip,
        });
        const draft = {
          ...saleFields(request, priced),
          ...idempotency,
          provider,
          userId,
          buyerKey,
        };
        await service(strapi, 'attempts').replace(draft);
        const payment = await opening.open({ ...draft, kind }, settings);
        return started(toSummary(payment), payment);
      } catch (error) {
        if (error instanceof OutOfStockError) guards.note('out_of_stock');
        throw error;
      }
    },
  };
}
