// What a subscriber does at Stripe, on its pages or by a control.
import { badControl } from '../../http';
import type { StripeBooks } from '../books';
import { charge, hasEnded, isWithBank, tell } from './bills';
import { answerLink, expireLink } from './links';
import { catchUp } from './members';
import type { Bill, Member } from './records';
import { setCancellation } from './subscriptions';

const GOOD_CARD = { fails: false, isDelayed: false } as const;

export const isPayable = (books: StripeBooks, bill: Bill): boolean =>
  bill.status === 'open' && !isWithBank(books, bill);

/** On the bill's own page, with a card that works. The way that later bills are paid stays. */
export function payBill(books: StripeBooks, bill: Bill): void {
  catchUp(books, bill.member);
  if (!isPayable(books, bill)) throw badControl('This can no longer be paid.', 409);
  charge(books, bill, GOOD_CARD);
}

/** In the portal. A bill that has failed is tried again at once. */
export function changeCard(books: StripeBooks, member: Member): void {
  Object.assign(member.funding, GOOD_CARD);
  const bill = member.bills.at(-1);
  if (bill && isPayable(books, bill) && !hasEnded(member)) charge(books, bill, member.funding);
}

/** The portal sets a time, and not the flag. It offers neither while a schedule is in place. */
export function cancelInPortal(books: StripeBooks, member: Member, cancels = true): void {
  catchUp(books, member);
  if (hasEnded(member)) throw badControl('This subscription has ended.', 409);
  setCancellation(member, cancels ? member.period.end : null);
  tell(books, member, 'updated');
}

/** For a session's address or a bill's. Gives the address that the browser is at next, or nothing for another's. */
export function decideAt(books: StripeBooks, url: string, approve: boolean, isDelayed?: boolean) {
  const id = url.split('/').at(-1) ?? '';
  const [link, bill] = [books.billing.links.get(id), books.billing.bills.get(id)];
  if (link) return answerLink(books, link, approve, isDelayed);
  if (bill && approve) payBill(books, bill);
  return bill && url;
}

/** Ends the links whose time is up, and bills what has fallen due. */
export function passBillingTime(books: StripeBooks): void {
  for (const link of books.billing.links.values())
    if (link.session.status === 'open' && books.seconds() >= link.session.expires_at)
      expireLink(books, link);
  for (const member of books.billing.members.values()) catchUp(books, member);
}
