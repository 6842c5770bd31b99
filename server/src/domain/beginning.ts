// What a user's subscriptions and paid time mean for another that they ask for.
import { isDeepStrictEqual } from 'node:util';

import { hasHadTrial, isSameProduct, paidUntil, type Ledger, type Ranked } from './access';
import type { Bought } from './paid-time';
import { blankSubscription, canBill, type SubscriptionRecord, type Terms } from './subscription';
import { HOUR_MS } from './time';

export const isSamePrice = (a: Terms, b: Terms): boolean =>
  a.key === b.key && a.money.minor === b.money.minor;

/** All the products that these subscriptions are for, were for, or are about to be for. */
export const productsIn = (own: SubscriptionRecord[]): Bought[] =>
  own.flatMap(({ terms, previousTerms, change, opening }) =>
    [terms, previousTerms, change?.terms, opening].flatMap((each) => each ?? []),
  );

export const holdsProduct = (row: SubscriptionRecord, wanted: Terms, products: Ranked[]): boolean =>
  canBill(row) &&
  [row.terms, row.change?.terms].some(
    (held) => held && (isSameProduct(held, wanted, products) || held.key === wanted.key),
  );

/** Those of a user's subscriptions that have run for a product. */
export const havingRun = (own: SubscriptionRecord[], product: Bought, products: Ranked[]) =>
  own.filter(
    (each) =>
      each.activatedAt !== null &&
      productsIn([{ ...each, change: null }]).some((held) =>
        isSameProduct(held, product, products),
      ),
  );

const SHORT_WAIT_MS = 6 * HOUR_MS;

/**
 * A user's new subscription. Time that they have is not billed again, and only a newcomer gets a trial.
 * When their time ends before the provider's `earliestStart`, they pay now, and the new time follows it.
 */
export function beginningOf(
  terms: Terms,
  own: SubscriptionRecord[],
  ledger: Ledger,
  now: number,
  earliestStart: number,
) {
  const heldUntil = paidUntil(ledger, terms);
  const startsAt = heldUntil > earliestStart ? heldUntil : null;
  const isNewcomer =
    heldUntil <= now + SHORT_WAIT_MS &&
    !hasHadTrial(ledger, terms) &&
    havingRun(own, terms, ledger.products).length === 0;
  return { ...blankSubscription(isNewcomer ? terms : { ...terms, trialDays: 0 }), startsAt };
}

export type Beginning = Pick<SubscriptionRecord, 'provider' | 'terms' | 'startsAt'>;

const asStored = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));

export const isSameBeginning = (a: Beginning, b: Beginning): boolean =>
  a.provider === b.provider &&
  isSamePrice(a.terms, b.terms) &&
  isDeepStrictEqual(asStored(a.terms.billed), asStored(b.terms.billed)) &&
  a.terms.trialDays === b.terms.trialDays &&
  !a.terms.needsShipping === !b.terms.needsShipping &&
  a.startsAt === b.startsAt;

/** The provider has suspended it for its failed charges, and will not start it again. */
export const hasStalled = (row: SubscriptionRecord): boolean =>
  row.state === 'suspended' && row.failedCycles > 0 && !row.isSuspendedHere;

/** Its first charge waits for the end of time that its user no longer has. */
export const waitsInVain = (row: SubscriptionRecord, ledger: Ledger, now: number): boolean =>
  row.lastPaidAt === null &&
  (row.startsAt ?? 0) > Math.max(paidUntil(ledger, row.opening ?? row.terms), now) + SHORT_WAIT_MS;

/** It is for this product, and bills nothing and gives nothing. */
export const isInTheWay = (
  row: SubscriptionRecord,
  wanted: Terms,
  ledger: Ledger,
  now: number,
): boolean =>
  isSameProduct(row.terms, wanted, ledger.products) &&
  (hasStalled(row) || (row.state === 'active' && waitsInVain(row, ledger, now)));
