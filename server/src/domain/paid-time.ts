import type { PaidTimeKind } from '../../../contracts/access';
import type { Environment } from '../../../contracts/plugin';
import type { Cart, Line } from './cart';

/** Calendar months in UTC. A day that the month lacks becomes its last. */
export function addMonths(from: Date, months: number): Date {
  const date = new Date(from);
  date.setUTCMonth(from.getUTCMonth() + months + 1, 0);
  date.setUTCDate(Math.min(from.getUTCDate(), date.getUTCDate()));
  return date;
}

/** A product as it was bought. Only the seats, and a product that is deleted, are read from this copy. */
export interface Bought {
  productId: string;
  product: string;
  tier: string | null;
  rank: number;
  seats: number | null;
}

export const boughtBy = ({ productId, product, tier, rank, seats }: Bought): Bought => ({
  productId,
  product,
  tier,
  rank,
  seats,
});

export const boughtIn = ({
  id,
  slug,
  ...rest
}: Omit<NonNullable<Line['product']>, 'months' | 'isStocked'>): Bought =>
  boughtBy({ ...rest, productId: id, product: slug });

/** An entry in the ledger: some months, or the length of a period, or the end of all that came before. */
export interface PaidTime extends Bought {
  kind: PaidTimeKind;
  /** When it was come by, which is its place in the queue. */
  paidAt: Date;
  months: number | null;
  /** The period, if no other time is in its way. */
  startsAt: number | null;
  endsAt: number | null;
}

export interface Grant extends PaidTime {
  userId: string;
  environment: Environment;
  /** With a payment, it counts while that payment's money is kept. */
  paymentId: string | null;
  subscriptionId: string | null;
  /** For an entry made by hand: why, by whom, and digests of its Idempotency-Key and request. */
  reason: string | null;
  actor: string | null;
  requestKey: string | null;
  requestHash: string | null;
}

export const BLANK_GRANT = {
  ...{ months: null, startsAt: null, endsAt: null, paymentId: null, subscriptionId: null },
  ...{ reason: null, actor: null, requestKey: null, requestHash: null },
} satisfies Partial<Grant>;

interface Purchase extends Pick<Grant, 'environment'> {
  documentId: string;
  userId: string | null;
  paidAt: Date | null;
  claimedAt: Date | null;
  cart: Cart | null;
}

/** It has bought a term or a locked entry, which only a user can use. */
export const needsUser = ({ cart }: Pick<Purchase, 'cart'>): boolean =>
  cart?.lines.some(({ product, entry }) => product?.months || entry?.isLocked) ?? false;

/** The fixed terms that a user has bought with a payment. A guest's begin when they are claimed. */
export function termsIn({ documentId, userId, environment, cart, ...payment }: Purchase): Grant[] {
  if (!userId || !payment.paidAt) return [];
  const paidAt = new Date(Math.max(+payment.paidAt, +(payment.claimedAt ?? 0)));
  const common = { ...BLANK_GRANT, kind: 'term' as const, userId, environment, paidAt };
  return (cart?.lines ?? []).flatMap(({ product, quantity }) =>
    product?.months
      ? {
          ...common,
          ...boughtIn(product),
          paymentId: documentId,
          months: product.months * quantity,
        }
      : [],
  );
}

export interface Run extends Bought {
  until: Date;
  /** Its last entry is an admin's end. */
  isEnded: boolean;
}

// A thousand years, which keeps any number of purchases a valid date.
const MAX_RUN_MONTHS = 12_000;

/**
 * One run for each product. Time that is come by while other time runs follows it, so none is paid
 * for twice. Months are counted from the first in a row, so that the end does not creep back from the 31st.
 */
export function joinTime(entries: PaidTime[]): Run[] {
  const runs = new Map<string, Run & { start: Date; months: number }>();
  for (const entry of entries.toSorted((a, b) => +a.paidAt - +b.paidAt)) {
    const { paidAt, startsAt, endsAt } = entry;
    const [last, isEnded] = [runs.get(entry.productId), entry.kind === 'end'];
    const end = last?.until.getTime() ?? 0;
    let [start, months] = [paidAt, entry.months ?? 0];
    if (isEnded) start = new Date(Math.min(end, +paidAt));
    else if (startsAt !== null && endsAt !== null)
      start = new Date(Math.max(startsAt, end) + endsAt - startsAt);
    else if (last && end > +paidAt) [start, months] = [last.start, last.months + months];
    months = Math.min(months, MAX_RUN_MONTHS);
    const until = addMonths(start, months);
    // A gift lengthens what its user has, and takes none of their seats.
    const { seats } = entry.kind === 'gift' && last && end > +paidAt ? last : entry;
    runs.set(entry.productId, { ...boughtBy(entry), seats, start, months, until, isEnded });
  }
  return [...runs.values()].map(({ start, months, ...run }) => run);
}
