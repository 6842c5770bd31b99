// An invoice, from being drawn up until it is paid or void.
import type Stripe from 'stripe';
import { DAY, HOUR } from '../../clock';
import type { StripeBooks } from '../books';
import { invalid } from '../errors';
import { addSale } from '../payments';
import { addIntent, attempt, BUYER, cancel, fail, succeed, type Tried } from '../sales';
import type { Bill, Funding, Line, Member } from './records';
import { billView, memberView } from './views';

const DRAFT_LIFE = HOUR / 1000;
const BANK_TAKES = (4 * DAY) / 1000;
// Stripe chooses its own times. These are PayPal's, so that one test serves both.
const [RETRY_AFTER, ATTEMPTS] = [(5 * DAY) / 1000, 3];

export const hasEnded = ({ endedAt }: Member): boolean => endedAt !== null;

export const tell = (books: StripeBooks, member: Member, what: 'created' | 'updated' | 'deleted') =>
  books.announce(member.account, `customer.subscription.${what}`, memberView(books, member));

const tellOf = (books: StripeBooks, bill: Bill, type: Stripe.Event.Type) =>
  books.announce(bill.account, type, billView(books, bill));

const saleOf = (books: StripeBooks, { intentId }: Bill) => books.index.get(intentId ?? '');

export const isWithBank = (books: StripeBooks, bill: Bill): boolean =>
  saleOf(books, bill)?.intent?.status === 'processing';

/** Its bills stay as they are, and none is tried again. */
export function end(books: StripeBooks, member: Member): void {
  const status = member.status === 'incomplete' ? 'incomplete_expired' : 'canceled';
  if (member.schedule) member.schedule.isReleased = true;
  Object.assign(member, { status, endedAt: books.seconds(), schedule: null, pending: null });
  for (const bill of member.bills) if (!isWithBank(books, bill)) bill.nextAt = null;
  tell(books, member, 'deleted');
}

/** A subscription's status follows its latest bill. */
function recover(books: StripeBooks, { member }: Bill): void {
  const isBehind = ['past_due', 'unpaid', 'incomplete'].includes(member.status);
  if (!isBehind || member.bills.at(-1)?.status === 'open') return;
  member.status = 'active';
  tell(books, member, 'updated');
}

const totalOf = (lines: Line[]): number => lines.reduce((sum, { amount }) => sum + amount, 0);

/** What a bill of these lines asks for, after the discount and the customer's credit. It can be negative. */
export function netOf({ percentOff, coupon, customer }: Member, lines: Line[]): number {
  const whole = totalOf(lines.filter(({ kind }) => kind === 'period'));
  const off = coupon ? Math.min(coupon.amount, whole) : Math.round((whole * percentOff) / 100);
  return totalOf(lines) - off + customer.balance;
}

export function markPaid(books: StripeBooks, bill: Bill): void {
  const { member } = bill;
  Object.assign(bill, { status: 'paid', paidAt: books.seconds(), nextAt: null });
  if (member.pending && bill === member.bills.at(-1)) {
    const { price, period } = member.pending;
    Object.assign(member, { price, period, pending: null });
    tell(books, member, 'updated');
  }
  recover(books, bill);
  tellOf(books, bill, 'invoice.paid');
}

export function voidBill(books: StripeBooks, bill: Bill): void {
  if (bill.status !== 'open' || isWithBank(books, bill))
    throw invalid('Only an open invoice with no payment under way can be voided.');
  const [sale, { member }] = [saleOf(books, bill), bill];
  if (sale) cancel(books, sale, 'void_invoice');
  Object.assign(bill, { status: 'void', nextAt: null });
  if (bill === member.bills.at(-1)) member.pending = null;
  if (member.status === 'incomplete') end(books, member);
  else recover(books, bill);
  tellOf(books, bill, 'invoice.voided');
}

function failed(books: StripeBooks, bill: Bill, type: Stripe.Event.Type): void {
  const { member, reason } = bill;
  bill.nextAt = null;
  tellOf(books, bill, type);
  if (hasEnded(member) || member.pending || member.status === 'unpaid') return;
  // A first debit that fails leaves the subscription running.
  if (reason === 'subscription_create')
    return member.status === 'active' ? voidBill(books, bill) : undefined;
  const isLast = bill.attempts >= ATTEMPTS;
  if (isLast && books.accounts.get(member.account)?.afterRetries !== 'unpaid')
    return end(books, member);
  if (!isLast) bill.nextAt = books.seconds() + RETRY_AFTER;
  member.status = isLast ? 'unpaid' : 'past_due';
  tell(books, member, 'updated');
}

export function hearFromBank(books: StripeBooks, bill: Bill, accept: boolean): void {
  (accept ? succeed : fail)(books, saleOf(books, bill) as Tried);
  if (accept) markPaid(books, bill);
  else failed(books, bill, 'invoice.payment_failed');
}

export function charge(books: StripeBooks, bill: Bill, { fails, isDelayed }: Funding): void {
  const sale = saleOf(books, bill);
  if (!sale?.intent) return;
  Object.assign(bill, { attempts: bill.attempts + 1, triedAt: books.seconds() });
  if (fails === 'authentication' && !isDelayed) {
    sale.intent.status = 'requires_action';
    return failed(books, bill, 'invoice.payment_action_required');
  }
  attempt(books, sale, { ...BUYER, email: bill.member.customer.email ?? BUYER.email });
  if (!isDelayed) return hearFromBank(books, bill, !fails);
  sale.intent.status = 'processing';
  bill.nextAt = books.seconds() + BANK_TAKES;
  books.announce(bill.account, 'payment_intent.processing', sale.intent);
}

function finalize(books: StripeBooks, bill: Bill): void {
  const { member, account } = bill;
  Object.assign(bill, { status: 'open', finalizedAt: books.seconds(), nextAt: null });
  if (member.isPaused && bill.reason === 'subscription_cycle') return voidBill(books, bill);
  const net = netOf(member, bill.lines);
  member.coupon = undefined;
  [bill.due, member.customer.balance] = [Math.max(net, 0), Math.min(net, 0)];
  if (bill.due === 0) return markPaid(books, bill);
  const sale = addSale(books, account, {
    ...{ amount: bill.due, currency: member.price.currency, capture_method: 'automatic' },
    ...{ description: 'Subscription', metadata: {} },
  });
  bill.intentId = addIntent(books, sale).id;
  books.billing.billOfIntent.set(bill.intentId, bill);
  if (member.status !== 'unpaid') charge(books, bill, member.funding);
}

export const draftOf = (
  books: StripeBooks,
  member: Member,
  reason: Bill['reason'],
  lines: Line[],
): Bill => ({
  ...{ ...books.stamp('in'), account: member.account, member, reason, lines },
  ...{ status: 'draft', due: Math.max(netOf(member, lines), 0), attempts: 0 },
  ...{ nextAt: books.seconds() + DRAFT_LIFE, finalizedAt: null, paidAt: null },
});

/** A renewal stays a draft for an hour. Any other is charged at once. */
export function addBill(
  books: StripeBooks,
  member: Member,
  reason: Bill['reason'],
  lines: Line[],
): Bill {
  const bill = draftOf(books, member, reason, [...member.waiting.splice(0), ...lines]);
  member.bills.push(books.billing.bills.add(bill));
  if (reason !== 'subscription_cycle') finalize(books, bill);
  return bill;
}

/** What Stripe does at a bill's `nextAt`. */
export function moveOn(books: StripeBooks, bill: Bill): void {
  const { funding } = bill.member;
  if (bill.status === 'draft') finalize(books, bill);
  else if (isWithBank(books, bill)) hearFromBank(books, bill, !funding.fails);
  else charge(books, bill, funding);
}
