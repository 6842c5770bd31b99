// The providers' books, in one shape and by the site's id of each record.
import type { Simulator } from '../../simulator';

import type { Product } from './catalog';
import { readPayPal, readStripe, type Subscription } from './subscription-books';

export interface Payback {
  id: string;
  minor: number;
  state: 'completed' | 'pending' | 'failed';
  isReversal: boolean;
  /** The site's id of a refund that it asked for. */
  reference?: string;
}

export interface Charge {
  id: string;
  minor: number;
  at: number;
  paybacks: Payback[];
  disputes: { id: string; isOpen: boolean }[];
}

const cents = ({ value }: { value: string }) => Math.round(Number(value) * 100);
const sum = (paybacks: Payback[]) => paybacks.reduce((total, { minor }) => total + minor, 0);

/** What is left of a charge. `alsoPending` counts a refund that is under way as made. */
export const leftOf = ({ minor, paybacks }: Charge, alsoPending = false) =>
  minor -
  sum(
    paybacks.filter(({ state }) => state === 'completed' || (alsoPending && state === 'pending')),
  );

export function groupBy<Item>(
  items: Item[],
  only: string[] | undefined,
  keyOf: (item: Item) => string | undefined,
) {
  const groups = new Map<string | undefined, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (only && !only.includes(key!)) continue;
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return (key: string) => groups.get(key) ?? [];
}

/** With `only`, just the records with these ids are indexed. */
export function readBooks(simulator: Simulator, only?: string[]) {
  const ordersOf = groupBy(
    simulator.orders(),
    only,
    ({ via, unit }) => via?.customId ?? via?.invoiceNumber ?? unit.custom_id,
  );
  const linksOf = groupBy(simulator.stripeLinks(), only, ({ metadata }) => metadata.subscriptionId);
  const sales = simulator.sales();
  const checkoutsOf = groupBy(sales, only, ({ draft }) => draft.metadata.paymentId);
  const billsOf = (id: string) => linksOf(id).flatMap(({ member }) => member?.bills ?? []);
  const intents = only?.flatMap(billsOf).map(({ intentId }) => intentId!);
  const saleOf = groupBy(sales, intents, ({ intent }) => intent?.id);
  const salesOf = (id: string) => [
    ...checkoutsOf(id),
    ...billsOf(id).flatMap(({ intentId }) => (intentId ? saleOf(intentId) : [])),
  ];
  const isWithBank = (intentId?: string) =>
    !!intentId && saleOf(intentId)[0]?.intent?.status === 'processing';
  const disputesOf = groupBy(simulator.disputes(), undefined, ({ capture }) => capture.id);
  const subscriptionsOf = groupBy(simulator.subscriptions(), only, ({ customId }) => customId);
  const plans = new Map(simulator.plans().map(({ id, request }) => [id, request.name as Product]));

  const atPayPal = (id: string): Charge[] =>
    ordersOf(id)
      .flatMap(({ captures }) => captures)
      .map((capture) => ({
        id: capture.id,
        minor: cents(capture.amount),
        at: capture.createdAt,
        paybacks: capture.refunds.map((refund) => ({
          id: refund.id,
          minor: cents(refund.amount),
          state: refund.status.toLowerCase() as Payback['state'],
          isReversal: !!refund.isReversal,
          reference: refund.customId,
        })),
        disputes: disputesOf(capture.id).map((each) => ({ id: each.id, isOpen: !each.outcome })),
      }));

  const atStripe = (id: string): Charge[] =>
    salesOf(id).flatMap(({ intent, entry, refunds, disputes }) => {
      if (!intent || !entry) return [];
      const charge: Charge = {
        id: intent.id,
        minor: intent.amount_received,
        at: entry.created * 1000,
        paybacks: refunds.map(({ id, amount, status, metadata }) => ({
          id,
          minor: amount,
          state: status === 'succeeded' ? 'completed' : (status as Payback['state']),
          isReversal: false,
          reference: metadata?.refundId,
        })),
        disputes: disputes.map((each) => ({
          id: each.id,
          isOpen: each.status === 'needs_response',
        })),
      };
      // A lost dispute takes what is left of the payment.
      const [lost, minor] = [
        disputes.find(({ status }) => status === 'lost'),
        leftOf(charge, true),
      ];
      if (lost && minor)
        charge.paybacks.push({ id: lost.id, minor, state: 'completed', isReversal: true });
      return charge;
    });

  return {
    /** Of a payment or a subscription, or of an invoice by its number. */
    chargesOf: (id: string) => [...atPayPal(id), ...atStripe(id)],
    subscription(id: string): Subscription | undefined {
      // A session whose answer was lost is one that nobody was given.
      const [[atPayPal], links] = [subscriptionsOf(id), linksOf(id)];
      const link = links.find(({ member }) => member) ?? links.at(-1);
      if (link) return readStripe(link, isWithBank);
      return atPayPal && readPayPal(atPayPal, (planId) => plans.get(planId)!);
    },
  };
}

export type Books = ReturnType<typeof readBooks>;
