import { z } from 'zod';
import type { Route } from '../../http';
import type { Call, StripeBooks } from '../books';
import { invalid, missing, readParams } from '../errors';
import { pageOf, paging } from '../paging';
import { count, expand, flag, list } from '../params';
import { end, hasEnded, tell } from './bills';
import { catchUp, setTrialEnd, swap, type Swap } from './members';
import type { Member } from './records';
import { memberView } from './views';

const { strictObject: fields } = z;
const none = z.literal('');

export const changeFields = {
  items: list(
    fields({ id: z.string(), price: z.string(), quantity: z.literal('1').optional() }),
  ).optional(),
  proration_behavior: z
    .enum(['always_invoice', 'create_prorations', 'none'])
    .default('create_prorations'),
  proration_date: count.optional(),
};

const updateParams = fields({
  ...changeFields,
  expand,
  payment_behavior: z.literal('pending_if_incomplete').optional(),
  cancel_at_period_end: flag.optional(),
  cancel_at: z.union([none, count]).optional(),
  pause_collection: z.union([none, fields({ behavior: z.literal('void') })]).optional(),
  trial_end: z.union([z.literal('now'), count]).optional(),
});

export function memberOf(books: StripeBooks, account: string, id: string): Member {
  const member = books.billing.members.of(account, id);
  catchUp(books, member);
  return member;
}

export function swapIn(
  books: StripeBooks,
  member: Member,
  given: z.output<z.ZodObject<typeof changeFields>>,
): Omit<Swap, 'waits'> | undefined {
  const [item] = given.items ?? [];
  if (!item) return undefined;
  const { proration_date: at = books.seconds(), proration_behavior: proration } = given;
  if (item.id !== member.itemId) throw invalid('This subscription has no such item.');
  if (at < member.period.start || at >= member.period.end)
    throw invalid('A proration_date must lie within the present period.');
  return { price: books.billing.prices.of(member.account, item.price), at, proration };
}

export function setCancellation(member: Member, cancelAt: number | null, isFlagged = false): void {
  if (member.schedule)
    throw invalid(
      'This subscription is managed by a schedule, so its cancellation cannot be changed.',
    );
  Object.assign(member, { cancelAt, isFlaggedToCancel: isFlagged });
}

function update(books: StripeBooks, member: Member, params: unknown) {
  const given = readParams(updateParams, params);
  const {
    cancel_at_period_end: isFlagged,
    cancel_at: cancelAt,
    pause_collection: pause,
    trial_end: trialEnd,
  } = given;
  if (hasEnded(member)) throw invalid('A subscription that has ended cannot be changed.');
  const waits = given.payment_behavior !== undefined;
  if (waits && [isFlagged, cancelAt, pause].some((each) => each !== undefined))
    throw invalid('A pending update takes none of these parameters.');
  const change = swapIn(books, member, given);

  if (isFlagged !== undefined)
    setCancellation(member, isFlagged ? member.period.end : null, isFlagged);
  if (cancelAt !== undefined) setCancellation(member, cancelAt || null);
  if (pause !== undefined) member.isPaused = pause !== '';
  if (change) swap(books, member, { ...change, waits });
  if (trialEnd !== undefined)
    setTrialEnd(books, member, trialEnd === 'now' ? books.seconds() : trialEnd);
  tell(books, member, 'updated');
  return memberView(books, member, given.expand);
}

export function subscriptionRoutes(books: StripeBooks): Route<Call, unknown>[] {
  const path = '/v1/subscriptions';
  return [
    {
      method: 'GET',
      path,
      handle({ account, params }) {
        const running = books.billing.members.allOf(account).filter((each) => !hasEnded(each));
        const page = pageOf(running, path, readParams(fields(paging), params));
        return { ...page, data: page.data.map((each) => memberView(books, each)) };
      },
    },
    {
      method: 'GET',
      path: `${path}/:id`,
      handle: ({ account, params }, id) =>
        memberView(
          books,
          memberOf(books, account, id),
          readParams(fields({ expand }), params).expand,
        ),
    },
    {
      method: 'POST',
      path: `${path}/:id`,
      handle: ({ account, params }, id) => update(books, memberOf(books, account, id), params),
    },
    {
      method: 'DELETE',
      path: `${path}/:id`,
      handle({ account }, id) {
        const member = memberOf(books, account, id);
        if (hasEnded(member)) throw missing(id);
        end(books, member);
        return memberView(books, member);
      },
    },
  ];
}
