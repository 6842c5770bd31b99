// A subscription, from its start through its periods and its changes of price.
import { DAY, HOUR, later } from '../../clock';
import { newId, type StripeBooks } from '../books';
import { addBill, end, hasEnded, moveOn, tell, voidBill } from './bills';
import type { Line, Link, Member, Price } from './records';

const PENDING_LIFE = (23 * HOUR) / 1000;

export const periodsAfter = (from: number, { interval, count }: Price, periods: number): number =>
  later(from * 1000, interval, count * periods) / 1000;

/** The period that holds a time, counted from the anchor. */
function periodAt(anchor: number, price: Price, at: number): Member['period'] {
  let passed = 0;
  while (periodsAfter(anchor, price, passed + 1) <= at) passed++;
  return {
    start: periodsAfter(anchor, price, passed),
    end: periodsAfter(anchor, price, passed + 1),
  };
}

const wholeLine = ({ price, period, status }: Member): Line =>
  status === 'trialing'
    ? { ...period, price, kind: 'trial', amount: 0 }
    : { ...period, price, kind: 'period', amount: price.amount };

export function startMember(
  books: StripeBooks,
  link: Pick<Link, 'account' | 'customer' | 'price' | 'metadata' | 'trial' | 'funding' | 'coupon'>,
): Member {
  const { account, customer, price, metadata, trial, funding, coupon } = link;
  const stamp = books.stamp('sub');
  const start = stamp.created;
  const trialEnd = trial.end ?? (trial.days ? start + (trial.days * DAY) / 1000 : null);
  const member = books.billing.members.add({
    ...{
      ...stamp,
      account,
      customer,
      metadata,
      funding,
      coupon,
      price,
      trialEnd,
      itemId: newId('si'),
    },
    status: trialEnd ? 'trialing' : 'active',
    anchor: trialEnd ?? start,
    period: { start, end: trialEnd ?? periodsAfter(start, price, 1) },
    ...{ cancelAt: null, isFlaggedToCancel: false, endedAt: null, isPaused: false, percentOff: 0 },
    ...{ pending: null, schedule: null, waiting: [], bills: [] },
  });
  addBill(books, member, 'subscription_create', [wholeLine(member)]);
  tell(books, member, 'created');
  return member;
}

function renew(books: StripeBooks, member: Member): void {
  const { end: now } = member.period;
  const phase = member.schedule?.phases.find(({ start }) => start === now);
  if (phase) Object.assign(member, { price: phase.price, anchor: now });
  else if (member.schedule && (member.schedule.phases.at(-1)?.end ?? 0) <= now) {
    member.schedule.isReleased = true;
    member.schedule = null;
  }
  if (member.status === 'trialing') member.status = 'active';
  member.pending = null;
  member.period = periodAt(member.anchor, member.price, now);
  addBill(books, member, 'subscription_cycle', [wholeLine(member)]);
  tell(books, member, 'updated');
}

/** Does all that has fallen due, each at its own time. */
export function catchUp(books: StripeBooks, member: Member): void {
  for (;;) {
    const { pending, cancelAt, period, bills } = member;
    const latest = bills.at(-1);
    const due: [number | null | undefined, () => void][] = bills
      .filter(({ nextAt }) => nextAt !== null)
      .map((bill) => [bill.nextAt, () => moveOn(books, bill)]);
    if (!hasEnded(member))
      due.push(
        [
          latest && pending && !latest.nextAt ? pending.expiresAt : null,
          () => latest && voidBill(books, latest),
        ],
        [cancelAt, () => end(books, member)],
        [period.end, () => renew(books, member)],
      );
    const [next] = due
      .flatMap(([at, act]) => (at && at <= books.seconds() ? { at, act } : []))
      .sort((a, b) => a.at - b.at);
    if (!next) return;
    books.asOf(next.at, next.act);
  }
}

/** The credit for the old price and the charge for the new. The anchor stays, also for another interval. */
export function prorationOf(member: Member, price: Price, at: number) {
  const period = periodAt(member.anchor, price, at);
  const rest = ({ amount }: Price, { start, end }: Member['period']) =>
    Math.round((amount * (end - at)) / (end - start));
  const lines: Line[] = [
    {
      kind: 'credit',
      price: member.price,
      start: at,
      end: member.period.end,
      amount: -rest(member.price, member.period),
    },
    { kind: 'rest', price, start: at, end: period.end, amount: rest(price, period) },
  ];
  return { lines, period };
}

export interface Swap {
  price: Price;
  at: number;
  proration: 'always_invoice' | 'create_prorations' | 'none';
  /** It holds only once it is paid. */
  waits: boolean;
}

export function swap(
  books: StripeBooks,
  member: Member,
  { price, at, proration, waits }: Swap,
): void {
  const old = member.price;
  if (price === old) return;
  if (member.status === 'trialing') {
    member.price = price;
    return void addBill(books, member, 'subscription_update', [
      { ...wholeLine(member), start: at },
    ]);
  }
  const { lines, period } = prorationOf(member, price, at);
  const hasOtherInterval = price.interval !== old.interval || price.count !== old.count;
  if (proration === 'none') lines.shift();
  if (proration !== 'always_invoice' && !hasOtherInterval) {
    member.price = price;
    if (proration === 'create_prorations') member.waiting.push(...lines);
    return;
  }
  const expiresAt = Math.min(books.seconds() + PENDING_LIFE, member.period.end);
  Object.assign(member, waits ? { pending: { price, period, expiresAt } } : { price, period });
  addBill(books, member, 'subscription_update', lines);
}

/** Ends a trial now, makes it longer, or gives one in the middle of a period. */
export function setTrialEnd(books: StripeBooks, member: Member, until: number): void {
  if (until === member.trialEnd) return;
  const start = books.seconds();
  const isOver = until <= start;
  Object.assign(member, {
    ...{ trialEnd: until, anchor: until, status: isOver ? 'active' : 'trialing' },
    period: { start, end: isOver ? periodsAfter(start, member.price, 1) : until },
  });
  addBill(books, member, 'subscription_update', [wholeLine(member)]);
}
