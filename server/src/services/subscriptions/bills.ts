import { boughtBy } from '../../domain/paid-time';
import { amountOf } from '../../domain/payment';
import type { PaidBill, Terms } from '../../domain/subscription';
import type { Store } from '../../store';
import type { Starter } from '../payments/starter';
import { isHistory, listedFrom, saleOf, type Taken, type Taking } from './charges';
import type { Plans } from './plans';

interface Needs {
  store: Store;
  starter: Starter;
  plans: Plans;
}

/** For a provider whose paid bills name their plan and their period. */
export function createBills({ store: { payments }, starter, plans }: Needs) {
  const termsOf = async ({ held }: Taking, { planId }: PaidBill): Promise<Terms> =>
    (planId && planId !== held.providerPlanId && (await plans.termsOf(held, planId))) || held.terms;

  /** False when the provider does not show its money yet. Once stored, a payment follows its refunds itself. */
  async function takePayment(taking: Taking, bill: PaidBill, captureId: string): Promise<boolean> {
    const { check, held, facts, gateway } = taking;
    const { provider, environment, account } = held;
    const identity = { provider, environment, providerCaptureId: captureId };
    const known = await payments.first(identity);
    if (known?.subscriptionId && known.state !== 'confirming') return true;
    const terms = await termsOf(taking, bill);
    const period = { coversFrom: bill.from, coversUntil: bill.until, isPeriodStated: true };
    // An audit has imported it first.
    if (known && !known.subscriptionId) {
      const sale = saleOf(held, terms, amountOf(known).minor);
      return (await payments.attach(known.documentId, { ...sale, ...period })) > 0;
    }

    const answer = await gateway.read({ orderId: null, captureId, refundIds: [] });
    const [capture] = answer.kind === 'statement' ? answer.captures : [];
    if (answer.kind !== 'statement' || capture?.status !== 'completed' || !capture.amount)
      return false;
    const { amount, at = bill.at } = capture;
    await starter.take(
      {
        ...{ ...saleOf(held, terms, amount.minor), ...period, ...identity, account, amount },
        isQuiet: isHistory(held, bill.at),
      },
      {
        ...answer,
        captures: [{ ...capture, at }],
        payer: bill.payer.email ? bill.payer : answer.payer,
        shipTo: terms.needsShipping ? (bill.shipTo ?? facts.shipTo) : undefined,
      },
      check.cause,
    );
    await check.renew();
    return true;
  }

  return {
    /** Stores the money of each paid bill as one payment, and notes the periods that took none. */
    async take(taking: Taking): Promise<Taken> {
      const { held, facts, billing, isThorough } = taking;
      const { billsMark = null, isCollecting = false } = facts;
      if (!facts.hasStarted || (billsMark === held.billsMark && !isThorough))
        return { isOwed: isCollecting };

      const free = [...(held.freePeriods ?? [])];
      let isWhole = true;
      const listed = await billing.bills?.(held.providerSubscriptionId ?? '', listedFrom(taking));
      for (const bill of listed ?? []) {
        for (const id of bill.captureIds)
          if (!(await takePayment(taking, bill, id))) isWhole = false;
        const { from, until, at } = bill;
        // A trial makes bills of nothing too.
        if (bill.captureIds.length || until <= Math.max(from, (held.opening?.until ?? 0) + 1000))
          continue;
        const period = { ...boughtBy(await termsOf(taking, bill)), from, until, at };
        if (!free.some((each) => each.from === from && each.until === until && each.at === at))
          free.push(period);
      }
      return {
        isOwed: isCollecting || !isWhole,
        billsMark: isWhole ? billsMark : null,
        freePeriods: free.length ? free : null,
      };
    },
  };
}

export type Bills = ReturnType<typeof createBills>;
