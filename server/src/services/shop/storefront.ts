import { checkoutRequest } from '../../../../contracts/checkout';
import { fromDecimal } from '../../../../contracts/money';
import type { PaymentSummary, Started } from '../../../../contracts/payments';
import { KEY_FIELDS } from '../../../../contracts/settings';
import type { StorefrontConfig } from '../../../../contracts/storefront';
import { guestScopeOf } from '../../domain/buyer';
import { cartOf } from '../../domain/cart';
import { digest } from '../../domain/digest';
import { blankPayment, hasEndedUnpaid } from '../../domain/payment';
import { started, toSummary } from '../../domain/present';
import { saleFields } from '../../domain/sale';
import { OutOfStockError, parseInput } from '../../errors';
import { newId } from '../../store/ids';
import type { Settlement } from '../payments/settlement';
import type { Starter } from '../payments/starter';
import type { Amounts } from '../settings/amounts';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Guards } from './guards';
import type { Pricing } from './pricing';
import type { Quotes, Shopper } from './quotes';

interface Needs {
  providers: Providers;
  settings: Settings;
  settlement: Settlement;
  starter: Starter;
  guards: Guards;
  amounts: Amounts;
  pricing: Pricing;
  quotes: Quotes;
}

export function createStorefront({
  providers,
  settings,
  settlement,
  starter,
  guards,
  amounts,
  pricing,
  quotes,
}: Needs) {
  /** What a real answer would look like, with nothing stored and no provider call. */
  async function decoy(visit: Shopper): Promise<PaymentSummary> {
    const current = await settings.current();
    const { environment, defaultAmount, defaultCurrency: currency } = current;
    const request = checkoutRequest.safeParse(visit.body).data;
    const provider = request?.provider ?? current.inUse()[0];
    const price = async () =>
      request && pricing.price(request, quotes.buyerOf(visit, request, current), current);
    const priced = await price().catch(() => undefined);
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
    async config(): Promise<StorefrontConfig> {
      const current = await settings.current();
      const { environment } = current;
      const entries = current
        .ready()
        .map((id) => [id, { [KEY_FIELDS[id].publicKey]: current.account(id).publicKey }] as const);
      return { environment, providers: Object.fromEntries(entries) };
    },

    /** A visitor buys from the catalog, or the site's entries. */
    async checkout(
      visit: Shopper,
      idempotencyKey?: string,
      browser?: string,
    ): Promise<Started<PaymentSummary>> {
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
      let earlier = await starter.repeat(idempotency);
      // A form's buyer cannot send a new key, so one whose attempt has ended gets the next.
      while (visit.via === 'link' && earlier && hasEndedUnpaid(earlier.state)) {
        idempotency.requestKey = digest(idempotency.requestKey);
        earlier = await starter.repeat(idempotency);
      }
      if (earlier) return started(toSummary(earlier), earlier);

      const current = await settings.current();
      const buyer = quotes.buyerOf(visit, request, current, browser);
      const { provider, buyerKey, language } = buyer;
      const priced = await guards.counting('rule', async () => {
        const result = await pricing.price(request, buyer, current);
        amounts.checkTotal(provider, result.amount, 'items');
        guards.check(request, result, current);
        return result;
      });

      const kind = visit.via === 'link' ? 'link' : 'checkout';
      try {
        const draft = {
          ...saleFields(request, priced),
          ...idempotency,
          provider,
          userId,
          buyerKey,
          language,
        };
        await settlement.replace(draft);
        const payment = await starter.start({ ...draft, kind }, current);
        return started(toSummary(payment), payment);
      } catch (error) {
        if (error instanceof OutOfStockError) guards.note('out_of_stock');
        throw error;
      }
    },
  };
}

export type Storefront = ReturnType<typeof createStorefront>;
