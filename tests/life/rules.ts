// The five rules, for one user. Each compares the site with the books and the model.
import { leftOf, type Books } from './books';
import { DAY, ENTRIES, LEAST_WAIT, MINUTE, type Catalog } from './catalog';
import type { Diary } from './diary';
import { accessEnds, trialsOf } from './model';
import type { View } from './site-view';
import { totals } from './totals';

/** `what` names the kind of fault, and is the same for everyone who meets it. */
export interface Fault {
  rule: number;
  what: string;
  detail?: string;
}

export interface Case {
  diary: Diary;
  books: Books;
  view: View;
  catalog: Catalog;
  now: number;
  /** The times at which the credentials in force could not see the user's records, and whether that is so now. */
  outages: { from: number; until: number }[];
  isAway: boolean;
  /** Stripe's credentials change only at the end. */
  isStripeAway: boolean;
}

const HELD = ['Basic', 'Pro', 'Box'] as const;
const OPEN = [
  'created',
  'awaiting_approval',
  'confirming',
  'pending',
  'authorized',
  'needs_review',
];
const STATUSES: Record<string, string> = {
  active: 'ACTIVE',
  past_due: 'ACTIVE',
  suspended: 'SUSPENDED',
};
// Stripe's times are whole seconds.
const SECOND = 1000;
const iso = (time: number) => new Date(time).toISOString().slice(0, 16);

const recordsOf = ({ checkouts, subscriptions, invoices }: Diary) => [
  ...[...checkouts, ...subscriptions].map(({ id }) => ({ here: id, there: id })),
  ...invoices.map(({ id, number }) => ({ here: id, there: number })),
];

/** 1. Every charge, refund and reversal is here once, and each charge has one `payment.completed`. */
function* money({ diary, books, view }: Case): Generator<Fault> {
  for (const { here, there } of recordsOf(diary)) {
    const [charges, payments] = [books.chargesOf(there), view.paymentsOf(here)];
    const pending = charges
      .flatMap(({ paybacks }) => paybacks)
      .filter(({ state }) => state === 'pending');
    const theirs = charges.flatMap(({ id, minor, paybacks }) => [
      `capture ${id} ${minor}`,
      ...paybacks
        .filter(({ state }) => state === 'completed')
        .map((each) => `${each.isReversal ? 'reversal' : 'refund'} ${each.id} ${each.minor}`),
    ]);
    const ours = payments
      .flatMap((payment) => view.movementsOf(payment.document_id))
      .filter(
        (row) => row.state === 'completed' && !pending.some(({ id }) => id === row.provider_id),
      )
      .map((row) => `${row.type} ${row.provider_id} ${row.amount_minor}`);
    const detail = `there: ${theirs.slice(-4).join(', ')}; here: ${ours.slice(-4).join(', ')}`;
    const [missing, extra] = [
      theirs.filter((each) => !ours.includes(each)),
      ours.filter((each) => !theirs.includes(each)),
    ];
    const total = (list: string[]) =>
      list.reduce((sum, each) => sum + Number(each.split(' ')[2]), 0);
    if (total(ours) > total(theirs))
      yield { rule: 1, what: 'more money has moved here than there', detail };
    else if (missing.length || extra.length)
      yield {
        rule: 1,
        what: `a ${(missing[0] ?? extra[0]).split(' ')[0]}${books.subscription(there) ? ' of a subscription' : ''} is not here as it is there`,
        detail: `${missing} / ${extra}`,
      };

    const counts = payments
      .map(({ document_id }) => view.ordersOf(document_id).length)
      .filter(Boolean);
    if (counts.length !== charges.length || counts.some((count) => count > 1))
      yield {
        rule: 1,
        what: 'a charge has not one payment.completed',
        detail: `${counts} for ${charges.length}`,
      };

    for (const { product, captureId } of books.subscription(there)?.periods ?? []) {
      const isBare = ({ document_id, has_address }: any) =>
        !has_address && view.movementsOf(document_id).some((row) => row.provider_id === captureId);
      if (product === 'Box' && payments.some(isBare))
        yield { rule: 1, what: 'a charge for goods that ship has no address' };
    }
  }
}

/** 2. Access is for exactly the time that kept money, one trial and the grace period give. */
function* access({ diary, books, view, catalog, now }: Case): Generator<Fault> {
  const shown = view.access[diary.userId];
  for (const product of HELD)
    if (trialsOf(books, diary, product).length > 1)
      yield { rule: 2, what: 'a second trial was given' };
  if (!shown) return;

  const nameOf = (slug: string) => HELD.find((name) => slug.startsWith(name.toLowerCase()))!;
  for (const product of HELD) {
    const held = shown.held.find((each) => nameOf(each.product) === product);
    const until = held ? Date.parse(held.until) : now;
    const { ends, slack } = accessEnds(books, diary, product, now);
    const owed = ends.map((end) => Math.max(end, now));
    if (owed.some((end) => Math.abs(end - until) <= slack)) continue;
    const what = until > Math.max(...owed) ? 'access was not paid for' : 'paid time was lost';
    yield { rule: 2, what, detail: `${product} until ${iso(until)}, and not ${iso(owed[0])}` };
  }

  const tiers = shown.held
    .map(({ product }) => catalog[nameOf(product)])
    .filter(({ tier }) => tier);
  const [best] = tiers.sort((a, b) => b.rank - a.rank);
  const included = [catalog.Basic, catalog.Pro].filter(({ rank }) => best && rank <= best.rank);
  const expected = `${best?.tier ?? 'free'}: ${included.map(({ tier }) => tier)}`;
  const found = `${shown.tier}: ${shown.tiers}`;
  if (found !== expected)
    yield {
      rule: 2,
      what: "tiers do not follow today's ranks",
      detail: `${found}, and not ${expected}`,
    };
  if (shown.held.some(({ product }) => product !== catalog[nameOf(product)].slug))
    yield { rule: 2, what: 'access is shown under an old slug' };
}

/** 2 and 3. An entry is open while money for it is kept or a tier includes it, and its user pays for it once. */
function* entries({ diary, books, view }: Case): Generator<Fault> {
  const readable = view.readable[diary.userId];
  for (const [title, sale] of Object.entries(ENTRIES)) {
    const own = diary.checkouts.filter(
      ({ entry, claimedAt }) => entry === title && claimedAt !== null,
    );
    const kept = (checkouts: typeof own, alsoPending: boolean) =>
      checkouts
        .flatMap(({ id }) => books.chargesOf(id))
        .filter((charge) => leftOf(charge, alsoPending) > 0);
    const isIncluded = 'tier' in sale && view.access[diary.userId]?.tiers.includes(sale.tier);
    const owed = [false, true].map(
      (alsoPending) => isIncluded || kept(own, alsoPending).length > 0,
    );
    if (readable && !owed.includes(readable.includes(title)))
      yield {
        rule: 2,
        what: owed[0] ? 'an entry that was paid for is locked' : 'an entry was not paid for',
      };
    // A guest is not known to be this user, and a refund can fail after they have bought again.
    const asUser = kept(
      own.filter(({ claimedAt }) => !claimedAt),
      true,
    );
    if (
      asUser.filter(({ paybacks }) => paybacks.every(({ state }) => state !== 'failed')).length > 1
    )
      yield { rule: 3, what: 'an entry was paid for twice' };
  }
}

/** 3. No time is paid for twice, and nobody is charged after they cancelled, gave up a link or were deleted. */
function* charges({ diary, books, outages, isAway }: Case): Generator<Fault> {
  // A wish is carried out by the next checks, or when the credentials that can do it are back.
  const deadline = (wish: number) =>
    (outages.find(({ from, until }) => wish >= from && wish <= until)?.until ?? wish) + 50 * MINUTE;
  const { deletedAt = Infinity } = diary;
  const started = diary.subscriptions.flatMap((asked) => {
    const there = books.subscription(asked.id);
    return there?.activatedAt ? { ...asked, there, activatedAt: there.activatedAt } : [];
  });
  for (const [index, each] of started.entries()) {
    const { cancelledAt = Infinity, activatedAt, product, heldUntil, there } = each;
    const end = Math.min(cancelledAt, deletedAt);
    if (activatedAt > end + MINUTE || there.chargedAt.some((at) => at > deadline(end)))
      yield {
        rule: 3,
        what: `billing went on after ${end === deletedAt ? 'the user was deleted' : 'a cancellation'}`,
      };
    if (
      started
        .slice(index + 1)
        .some((later) => later.product === product && later.activatedAt + SECOND < activatedAt)
    )
      yield { rule: 3, what: 'a link that was given up for another began to bill' };
    const first = there.periods.find(({ captureId }) => captureId);
    if (first?.product === product && first.from < heldUntil - LEAST_WAIT[there.provider])
      yield {
        rule: 3,
        what: 'time that was paid for was sold again',
        detail: `from ${iso(first.from)}, held to ${iso(heldUntil)}`,
      };
  }
  const billing = started
    .filter(({ there }) => there.status === 'ACTIVE' || there.status === 'PAYING')
    .map(({ there }) => there.product);
  if (!isAway && new Set(billing).size < billing.length)
    yield { rule: 3, what: 'two subscriptions bill for one product' };
  for (const { id } of diary.checkouts.filter(
    ({ months, entry, claimedAt }) => (months || entry) && claimedAt === undefined,
  ))
    if (books.chargesOf(id).some(({ at }) => at > deletedAt + MINUTE))
      yield { rule: 3, what: 'a deleted user was charged for access' };
}

/** 4. Stock adds up. Gives how many mugs this user has taken out of it. */
export const mugsOf = (diary: Diary, books: Books) =>
  diary.checkouts
    .filter(({ product }) => product === 'Mug')
    .flatMap(({ id }) => books.chargesOf(id))
    .filter(
      ({ paybacks }) =>
        !paybacks.some(
          ({ state, reference }) => state === 'completed' && diary.restocks.includes(reference!),
        ),
    ).length;

/** 5. No record is open for ever: it has ended, or an admin has been told. */
function* openRecords({ diary, books, view, now, isAway, isStripeAway }: Case): Generator<Fault> {
  const untold = (what: string, detail?: string) => ({
    rule: 5,
    what: `${what}, and no admin is told`,
    detail,
  });

  for (const { here, there } of recordsOf(diary)) {
    const charges = books.chargesOf(there);
    const isUnderWay = charges.some((charge) => leftOf(charge, true) < leftOf(charge));
    for (const { document_id: id, state, open_movements } of view.paymentsOf(here))
      if (
        (OPEN.includes(state) ||
          (open_movements > 0 && !isUnderWay && !view.concerns.has('refunds_in_doubt'))) &&
        !view.unreachable.has(id)
      )
        yield untold('a payment stays open', state);
    for (const { id, isOpen } of charges.flatMap(({ disputes }) => disputes)) {
      const [row] = view.dispute(id);
      const isRight = row && (row.state !== 'resolved') === isOpen;
      if (
        !isRight &&
        !(isAway && (!row || row.state === 'resolved' || view.unreachable.has(row.document_id)))
      )
        yield untold('a dispute is not as it is there', row?.state);
    }
  }

  for (const { document_id: id, state } of view.subscriptionsOf(diary.userId)) {
    const there = books.subscription(id);
    const isUnseen = there?.provider === 'stripe' ? isStripeAway : isAway;
    if (OPEN.includes(state)) {
      const isPaying = isUnseen ? view.unreachable.has(id) : there?.status === 'PAYING';
      if (!isPaying) yield untold('a subscription waits for ever');
    } else if (isUnseen) {
      if (STATUSES[state] && !view.unreachable.has(id))
        yield untold('a subscription cannot be reached');
    } else if (
      STATUSES[state] !== Object.values(STATUSES).find((status) => status === there?.status)
    )
      yield untold('a subscription is not as it is there', `${state}, and ${there?.status}`);
    else if (there?.hasStalled && !view.concerns.has('stalled_subscriptions'))
      yield untold('a subscription has stalled');
  }

  for (const { id, number, sentAt } of diary.invoices) {
    const [[{ state }], [charge]] = [view.invoice(id), books.chargesOf(number)];
    if (isAway) {
      if (state === 'sent' && !view.unreachable.has(id))
        yield untold('an invoice cannot be reached');
    } else if (charge && (state === 'sent' || (leftOf(charge) === 0 && state !== 'refunded')))
      yield untold('an invoice is not as it is there', state);
    else if (state === 'sent' && now > sentAt + 32 * DAY && !view.concerns.has('overdue_invoices'))
      yield untold('an invoice is long overdue');
  }
}

/** While the credentials cannot see the account, the site cannot know its money. It must still say so. */
export const faultsIn = (judged: Case): Fault[] => [
  ...(judged.isAway
    ? []
    : [...money(judged), ...access(judged), ...entries(judged), ...totals(judged)]),
  ...charges(judged),
  ...openRecords(judged),
];
