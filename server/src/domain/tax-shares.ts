// How much of each capture and refund is tax, at which rate.
import { totalOf, type TaxPart } from './cart';
import { isCapture, isDone, isPayback, type MovementRecord } from './movement';
import type { PaymentRecord } from './payment';
import { fractionOf, spread, sum } from './shares';

const UNRATED = { name: null, percent: null };

export const grossOf = ({ netMinor, taxMinor }: TaxPart): number => netMinor + taxMinor;
export const taxIn = (parts: TaxPart[]): number => sum(parts.map(({ taxMinor }) => taxMinor));

/** `a` with `b` added, or taken away, rate by rate. */
export function combined(a: TaxPart[], b: TaxPart[], sign: 1 | -1 = 1): TaxPart[] {
  const byRate = new Map(a.map((part) => [part.percent, part]));
  for (const part of b) {
    const { netMinor = 0, taxMinor = 0 } = byRate.get(part.percent) ?? {};
    byRate.set(part.percent, {
      ...part,
      netMinor: netMinor + sign * part.netMinor,
      taxMinor: taxMinor + sign * part.taxMinor,
    });
  }
  return [...byRate.values()].filter((part) => grossOf(part) > 0);
}

/** An amount's share of what is left. The last share is all of that, so they add up whatever was rounded. */
export function shareOfParts(left: TaxPart[], minor: number): TaxPart[] {
  const within = Math.min(minor, sum(left.map(grossOf)));
  const shares = spread(within, left.map(grossOf));
  const parts = left.map((part, index) => {
    const gross = shares[index] ?? 0;
    const taxMinor = gross && fractionOf(gross, part.taxMinor, grossOf(part));
    return { ...part, taxMinor, netMinor: gross - taxMinor };
  });
  return combined(parts, [{ ...UNRATED, netMinor: minor - within, taxMinor: 0 }]);
}

function partsOf({ cart, currency }: Pick<PaymentRecord, 'cart' | 'currency'>): TaxPart[] {
  if (!cart || (cart.currency ?? currency) !== currency) return [];
  const taxMinor = Math.min(cart.taxMinor, totalOf(cart));
  return cart.taxes ?? [{ ...UNRATED, netMinor: totalOf(cart) - taxMinor, taxMinor }];
}

/** `rows` are all of a payment's movements, oldest first. `charged` is the sum of its captures. */
export function taxOfMovements(
  payment: Pick<PaymentRecord, 'cart' | 'currency'>,
  rows: MovementRecord[],
) {
  const byId = new Map<string, TaxPart[]>();
  function takeFrom(whole: TaxPart[], isOfKind: typeof isCapture): TaxPart[] {
    let taken: TaxPart[] = [];
    for (const row of rows.filter((each) => isOfKind(each) && isDone(each))) {
      const isOwn = row.currency === payment.currency;
      const share = shareOfParts(isOwn ? combined(whole, taken, -1) : [], row.amountMinor);
      byId.set(row.documentId, share);
      if (isOwn) taken = combined(taken, share);
    }
    return taken;
  }
  const charged = takeFrom(partsOf(payment), isCapture);
  takeFrom(charged, isPayback);
  return { charged, byId };
}
