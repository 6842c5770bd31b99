// A provider bills one amount, with everything in it. What that amount is made of is kept here.
import type { Money } from '../../../contracts/money';
import { isSamePrice } from './beginning';
import { cartOf, totalOf, type Cart, type Line } from './cart';
import type { Billed, SubscriptionRecord, Terms } from './subscription';
import { priceCart } from './totals';

export function billedAs(terms: Terms, billed: Billed): Terms {
  const { each, redeems } = billed;
  const money = { ...terms.money, minor: totalOf(each) };
  return each.place || each.code || redeems ? { ...terms, money, billed } : { ...terms, money };
}

export const firstChargeOf = ({ billed, money }: Terms): Money | undefined =>
  billed?.first && { ...money, minor: totalOf(billed.first) };

/** For a subscription that carries on another, whose code's use is taken. A first charge still comes after a trial. */
export function carriedOn({ terms, opening, lastPaidAt }: SubscriptionRecord): Terms {
  const { each, lasting, first } = terms.billed ?? {};
  const isOwed = opening !== null && lastPaidAt === null;
  return each ? { ...terms, billed: { each, lasting, first: isOwed ? first : undefined } } : terms;
}

/** An amount that was not priced here, such as a proration, has its tax inside it, at the usual rate. */
export function cartOfCharge(terms: Terms, unitMinor: number, like = terms.billed?.each): Cart {
  const known = [terms.billed?.each, terms.billed?.first].find(
    (cart) => cart && totalOf(cart) === unitMinor,
  );
  if (known) return known;
  const { productId: id, product: slug, tier, rank, seats, name, needsShipping = false } = terms;
  const product = { id, slug, tier, rank, seats, months: null, isStocked: false };
  const lines: Line[] = [{ name, quantity: 1, unitMinor, sku: terms.key, needsShipping, product }];
  const place = like?.place;
  if (!place) return cartOf(lines);
  const taxRates = (like.taxes ?? []).flatMap(({ name: called, percent }) =>
    percent === null ? [] : { ...place, category: null, name: called, percent },
  );
  return priceCart(lines, { step: 1, place, taxRates, pricesIncludeTax: true });
}

/** A plan is shared by all who pay its amount, so the rest comes from the subscription that is on it. */
export function termsOnPlan(
  plan: Terms,
  row: Pick<SubscriptionRecord, 'terms' | 'change' | 'previousTerms'>,
): Terms {
  const known = [row.terms, row.change?.terms, row.previousTerms].find(
    (each) => each?.billed && isSamePrice(each, plan),
  );
  const like = row.terms.billed?.each;
  return (
    known ??
    (like?.place ? { ...plan, billed: { each: cartOfCharge(plan, plan.money.minor, like) } } : plan)
  );
}
