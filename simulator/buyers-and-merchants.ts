import { z } from 'zod';
import { control } from './control';
import { badControl } from './http';
import { decide, decisionSchema } from './paypal/approval';
import { refundInDashboard, resolvePending, resolveRefunds } from './paypal/back-office';
import { openDispute, resolveDispute } from './paypal/disputes';
import { hearFromBank, isWithBank } from './stripe/billing/bills';
import { endDelay, payByCard, toUnits } from './stripe/checkout';
import * as stripeRefunds from './stripe/refunds';
import type { World } from './world';

const { strictObject: input } = z;
const text = z.string();
const accept = z.boolean().default(true);

/** What people do outside the API at either provider. The id says which one it is. */
export function buyersAndMerchants({ books, stripe }: World) {
  const saleOf = (id: string) => stripe.index.get(id);
  return {
    /** Acts as the buyer. Gives the address that the buyer's browser would open next. */
    decide: control(decisionSchema, (decision) => {
      const { orderId, choice, payer, captureAmount } = decision;
      const sale = saleOf(orderId);
      const name = [payer?.givenName, payer?.surname].join(' ').trim() || undefined;
      return sale
        ? payByCard(stripe, sale, {
            choice,
            payer: { name, email: payer?.email, country: payer?.country },
            amount: captureAmount?.value,
          })
        : decide(books, decision);
    }),

    resolvePending: control(input({ orderId: text, accept }), ({ orderId, accept }) => {
      const { members, billOfIntent } = stripe.billing;
      const bill = billOfIntent.get(orderId) ?? members.get(orderId)?.bills.at(-1);
      if (bill && !isWithBank(stripe, bill)) throw badControl('This payment is not pending.', 409);
      if (bill) return hearFromBank(stripe, bill, accept);
      const sale = saleOf(orderId);
      return sale ? endDelay(stripe, sale, accept) : resolvePending(books, orderId, accept);
    }),

    refund: control(
      input({ orderId: text, amount: text.optional(), reversal: z.boolean().optional() }),
      ({ orderId, amount, reversal }) => {
        const sale = saleOf(orderId);
        if (!sale) return refundInDashboard(books, orderId, amount, reversal);
        if (reversal) throw badControl('At Stripe, a reversal is a dispute that the buyer wins.');
        return stripeRefunds.addRefund(
          stripe,
          sale,
          amount ? toUnits(amount, sale.draft.currency) : undefined,
        ).id;
      },
    ),

    /** New refunds stay pending until `resolveRefunds`: those of one capture, or all. */
    holdRefunds({ captureId }: { captureId?: string } = {}): void {
      for (const provider of [books, stripe]) {
        if (captureId) provider.holdsRefundsOf.add(captureId);
        else provider.holdsRefunds = true;
      }
    },
    resolveRefunds: control(
      input({ accept, captureId: text.optional() }),
      ({ accept, captureId }) => {
        for (const provider of [books, stripe]) {
          if (captureId) provider.holdsRefundsOf.delete(captureId);
          else provider.holdsRefunds = false;
        }
        resolveRefunds(books, accept, captureId);
        for (const sale of captureId ? [saleOf(captureId) ?? []].flat() : stripe.sales) {
          for (const refund of sale.refunds)
            if (refund.status === 'pending') stripeRefunds.endRefund(stripe, sale, refund, accept);
        }
      },
    ),

    /** A Stripe refund that had succeeded comes back from the buyer's bank. */
    bounceRefund: control(input({ id: text }), ({ id }) => {
      const sale = saleOf(id);
      const refund = sale?.refunds.find((each) => each.id === id);
      if (!sale || !refund) throw badControl(`There is no Stripe refund ${id}.`, 404);
      stripeRefunds.endRefund(stripe, sale, refund, false);
    }),

    openDispute: control(input({ orderId: text }), ({ orderId }) => {
      const sale = saleOf(orderId);
      return sale ? stripeRefunds.openDispute(stripe, sale) : openDispute(books, orderId);
    }),
    resolveDispute: control(
      input({ id: text, winner: z.enum(['buyer', 'seller']), moneyLater: z.boolean().optional() }),
      ({ id, winner, moneyLater }) => {
        const sale = saleOf(id);
        return sale
          ? stripeRefunds.closeDispute(stripe, sale, id, winner === 'buyer' ? 'lost' : 'won')
          : resolveDispute(books, id, winner, moneyLater);
      },
    ),
  };
}
