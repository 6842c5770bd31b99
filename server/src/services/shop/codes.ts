import type { Configuration } from '../../config/started';
import type { Line } from '../../domain/cart';
import { clientOf } from '../../domain/client-address';
import { covers, type Discount } from '../../domain/price-rules';
import { refusal, tooMany } from '../../errors';
import type { Store } from '../../store';
import type { CodeUses, Redeemer } from '../payments/code-uses';
import type { Shared } from '../runtime/shared';

export interface Typist extends Redeemer {
  /** A visitor's. The site's own code has none, and is not limited. */
  ip?: string;
  /** It is only a quote, which comes before the buyer has said who they are. */
  isAsking?: boolean;
}

interface Needs {
  store: Store;
  config: Configuration;
  shared: Shared;
  codeUses: CodeUses;
}

export function createCodes({ store, config, shared, codeUses }: Needs) {
  const limitGuesses = config.codeLimit && shared.rateLimit('code', config.codeLimit);

  return {
    /** The code's discount, if this buyer can use it on these lines now. Throws a 400 that says why not. */
    async admit(code: string, lines: Line[], currency: string, who: Typist): Promise<Discount> {
      const found = await store.priceRules.discountNamed(code);
      const discount = found?.active ? found : undefined;
      // Only a miss counts, but past the limit a hit is refused too, or guessing could go on.
      const wait =
        who.ip !== undefined && (await limitGuesses?.(clientOf(who.ip), discount ? 0 : 1));
      if (wait) throw tooMany(wait);
      if (!discount) throw refusal('code', 'code.unknown');

      const [{ startsAt, endsAt, off }, now] = [discount, Date.now()];
      if (startsAt !== null && now < startsAt)
        throw refusal('code', 'code.early', { day: new Date(startsAt) });
      if (endsAt !== null && now >= endsAt) throw refusal('code', 'code.late');
      if (!lines.some((line) => covers(discount, line)))
        throw refusal('code', 'code.otherProducts');
      if ('currency' in off && off.currency !== currency)
        throw refusal('code', 'code.otherCurrency', { currency: off.currency });
      if (discount.oncePerCustomer && !who.isAsking && !who.userId && !who.customerEmail)
        throw refusal('customer.email', 'code.needsEmail');
      const obstacle = await codeUses.obstacleTo(discount, who, true);
      if (obstacle) throw obstacle;
      return discount;
    },
  };
}

export type Codes = ReturnType<typeof createCodes>;
