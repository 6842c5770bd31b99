// What a user is owed, by the providers' books and their own diary. It knows nothing of the plugin.
import { leftOf, type Books, type Charge } from './books';
import { DAY, GRACE, HOUR, type Product } from './catalog';
import type { Diary } from './diary';

/** Time that was come by at `at`. Without `endFrom`, an admin has ended the access. */
interface Stretch {
  at: number;
  from: number;
  endFrom?(start: number): number;
}

function monthsAfter(time: number, months: number) {
  const date = new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  const days = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  return Date.UTC(year, month, Math.min(date.getUTCDate(), days)) + (time % DAY);
}

type IsKept = (charge: Charge) => boolean;

/** Stripe credits the rest of a period when it charges for another, so that rest is not the user's any more. */
function periodsOf(books: Books, diary: Diary, isKept: IsKept) {
  return diary.subscriptions.flatMap(({ id }) => {
    const [subscription, charges] = [books.subscription(id), books.chargesOf(id)];
    const periods = (subscription?.periods ?? []).map((period) => {
      const charge = charges.find((each) => each.id === period.captureId);
      return { ...period, id, at: charge?.at ?? period.at, isKept: !charge || isKept(charge) };
    });
    return periods.map((period, index) => {
      const next =
        subscription!.provider === 'stripe' && periods.slice(index + 1).find((each) => each.isKept);
      return next ? { ...period, until: Math.min(period.until, next.from) } : period;
    });
  });
}

export const trialsOf = (books: Books, diary: Diary, product: Product) =>
  periodsOf(books, diary, () => true)
    .filter((each) => each.product === product && each.isTrial)
    .sort((a, b) => a.at - b.at);

/**
 * The end of all that was paid for, tried or given, laid end to end. `slack` is how far two honest
 * reckonings can differ: a site learns of a payment up to an hour late, and not every month has a 31st.
 */
export function paidTime(books: Books, diary: Diary, product: Product, isKept: IsKept) {
  const periods = periodsOf(books, diary, isKept).filter(
    (each) => each.product === product && !each.isTrial,
  );
  const stretches: Stretch[] = [
    ...[
      ...periods.filter((each) => each.isKept),
      ...trialsOf(books, diary, product).slice(0, 1),
    ].map(({ at, from, until }) => ({
      at,
      from,
      endFrom: (start: number) => start + until - from,
    })),
    ...diary.checkouts
      .filter((each) => each.product === product && each.claimedAt !== null)
      .flatMap(({ id, months, claimedAt }) =>
        books
          .chargesOf(id)
          .filter(isKept)
          .map(({ at }) => ({
            at: claimedAt ?? at,
            from: claimedAt ?? at,
            endFrom: (start: number) => monthsAfter(start, months!),
          })),
      ),
    ...diary.byHand
      .filter((each) => each.product === product)
      .map(({ at, days }) => ({
        at,
        from: at,
        endFrom: days ? (start: number) => start + days * DAY : undefined,
      })),
  ];

  let [end, slack] = [0, HOUR];
  for (const [index, { at, from, endFrom }] of stretches.sort((a, b) => a.at - b.at).entries()) {
    const start = Math.max(from, end);
    end = endFrom ? endFrom(start) : Math.min(end, at);
    // Which of two purchases in one hour came first decides the months that they fall in.
    const isTie = index > 0 && at - stretches[index - 1].at < HOUR;
    const isMonthEnd = [from, start].some(
      (time) => new Date(time + HOUR).getUTCDate() > 28 || new Date(time).getUTCDate() > 28,
    );
    if (isTie || isMonthEnd) slack = 3 * DAY + HOUR;
  }
  return { end, slack, isEnded: stretches.length > 0 && !stretches.at(-1)!.endFrom };
}

/** The due dates of the renewals of this product that the provider still tries to collect. */
function renewalsOf(books: Books, diary: Diary, product: Product): number[] {
  const periods = periodsOf(books, diary, (charge) => leftOf(charge) > 0);
  return diary.subscriptions.flatMap((asked) => {
    const { status, isFailing, waitsUntil } = books.subscription(asked.id) ?? {};
    if (status !== 'ACTIVE' && !(status === 'SUSPENDED' && isFailing)) return [];
    const own = periods.filter(({ id }) => id === asked.id);
    if (own.length === 0) return asked.product === product && waitsUntil ? waitsUntil : [];
    // Nothing is waited for after a period that was refunded.
    const kept = own.findLast(({ isKept }) => isKept);
    return kept?.product === product && kept.until >= own.at(-1)!.until ? kept.until : [];
  });
}

/** The ends of access that would be right now, within `slack`. One in the past is no access. */
export function accessEnds(books: Books, diary: Diary, product: Product, now: number) {
  // While a refund is pending, the money may count as kept or as gone.
  const reckonings = [false, true].map((alsoPending) =>
    paidTime(books, diary, product, (charge) => leftOf(charge, alsoPending) > 0),
  );
  const slack = Math.max(...reckonings.map((each) => each.slack));
  const dues = renewalsOf(books, diary, product);
  const ends = reckonings.flatMap(({ end, isEnded }) =>
    [now - slack, now + slack].map((time) =>
      isEnded
        ? end
        : Math.max(
            end,
            ...dues.filter((due) => due <= time && end >= due - slack).map((due) => due + GRACE),
          ),
    ),
  );
  return { ends, slack };
}
