import { boughtBy } from '../../domain/paid-time';
import { amountOf } from '../../domain/payment';
import type { FreePeriod, Terms } from '../../domain/subscription';
import type { PaidBill } from '../../domain/subscription-facts';
import { periodsOf } from '../../domain/subscription-time';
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
    (planId && planId !== held.providerPlanId && (await plans.termsFor(held, planId))) ||
    held.terms;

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
        payer: bill.payer.email ? { ...bill.payer, country: answer.payer?.country } : answer.payer,
        shipTo: terms.needsShipping ? (bill.shipTo ?? facts.shipTo) : undefined,
      },
      check.cause,
    );
    await check.renew();
    return true;
  }

  /** Nothing when it is known, or adds no time. Days that are given lengthen what the subscriber has. */
  async function freePeriodOf(
    taking: Taking,
    bill: PaidBill,
    known: FreePeriod[],
  ): Promise<FreePeriod | undefined> {
    const [{ held, facts }, { until, at, isGift }] = [taking, bill];
    // The first bill is the opening's, which follows the provider when a trial is cut short.
    if (isGift && held.opening && bill.from <= (facts.startedAt ?? 0)) return undefined;
    if (
      known.some(
        (each) => each.until === until && each.at === at && (isGift || each.from === bill.from),
      )
    )
      return undefined;
    const charges = isGift ? await payments.where({ subscriptionId: held.documentId }) : [];
    const before =
      isGift &&
      (periodsOf({ ...held, freePeriods: known }, charges).findLast((each) => each.at <= at) ??
        held.opening);
    const from = Math.max(bill.from, before ? before.until : 0);
    // The provider counts in whole seconds.
    if (until <= from + 1000) return undefined;
    return { ...boughtBy(before || (await termsOf(taking, bill))), from, until, at, isGift };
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
        const period = bill.captureIds.length ? undefined : await freePeriodOf(taking, bill, free);
        if (period) free.push(period);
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
