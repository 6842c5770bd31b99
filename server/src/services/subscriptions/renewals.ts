import { REFUND_UNLISTED } from '../../domain/inferred';
import { statementOf } from '../../domain/outcome';
import type { PaymentRecord } from '../../domain/payment';
import { coveredFrom, coveredUntil, termsOfCharge } from '../../domain/periods';
import type { SubscriptionRecord } from '../../domain/subscription';
import type { Charge } from '../../domain/subscription-facts';
import { DAY_MS } from '../../domain/time';
import type { Store } from '../../store';
import type { Starter } from '../payments/starter';
import { isHistory, listedFrom, saleOf, type Taken, type Taking } from './charges';

/** `owedAt` is the end of the period before this charge. */
function fieldsOf(
  held: SubscriptionRecord,
  charge: Charge,
  owedAt: number | null,
  nextBillingAt: number | null,
) {
  const [terms, { at, amount }] = [termsOfCharge(held, charge), charge.capture];
  const coversUntil = coveredUntil(at, terms, owedAt, nextBillingAt);
  return {
    ...saleOf(held, terms, amount.minor),
    coversFrom: coveredFrom(at, terms, owedAt, coversUntil),
    coversUntil,
    isPeriodStated: false,
  };
}

function isUpToDate({ state, refundedMinor, reason }: PaymentRecord, { capture }: Charge): boolean {
  if (state === 'confirming') return false;
  if (capture.status === 'unknown') return true;
  if (capture.status !== 'completed') return state === 'reversed' || state === capture.status;
  if (state === 'needs_review' || state === 'failed') return false;
  return (
    (capture.refunded === 'some') === (refundedMinor > 0 || reason === REFUND_UNLISTED) &&
    state !== 'refunded'
  );
}

interface Needs {
  store: Store;
  starter: Starter;
}

/** For a provider that lists only charges: which period each pays for is worked out here. */
export function createRenewals({ store: { payments }, starter }: Needs) {
  return {
    /** Stores each charge of a subscription as one payment. */
    async take(taking: Taking): Promise<Taken> {
      const { check, held, facts, billing, isThorough, reversedId } = taking;
      const { provider, environment, account, lastPaidAt } = held;
      const isKnown =
        facts.lastPaidAt !== null && lastPaidAt !== null && facts.lastPaidAt <= lastPaidAt + 60_000;
      if (!facts.hasStarted || (isKnown && !isThorough)) return { isOwed: false };

      const until = Math.max(Date.now(), facts.lastPaidAt ?? 0) + DAY_MS;
      const id = held.providerSubscriptionId ?? '';
      const charges = (await billing.charges?.(id, listedFrom(taking), until)) ?? [];

      let owedAt = Math.max(held.opening?.until ?? 0, facts.startedAt ?? 0) || null;
      // One whose status is not understood is stored too, and then needs review.
      const made = charges.filter(
        ({ capture }) => capture.status !== 'pending' && capture.status !== 'declined',
      );
      for (const seen of made.sort((a, b) => a.capture.at - b.capture.at)) {
        const isReversed = seen.capture.id === reversedId && seen.capture.status === 'refunded';
        const charge = isReversed
          ? { ...seen, capture: { ...seen.capture, status: 'reversed' as const } }
          : seen;
        const { capture, payer } = charge;
        const identity = { provider, environment, providerCaptureId: capture.id };
        const known = await payments.first(identity);
        const fields = fieldsOf(
          held,
          charge,
          owedAt,
          seen === made.at(-1) ? facts.nextBillingAt : null,
        );
        // An audit may have imported it first, and format 1 may hold a period that ends as it begins.
        const isPlaced =
          known?.subscriptionId &&
          (known.coversFrom !== null || (known.coversUntil ?? 0) > capture.at + DAY_MS / 2);
        if (known && !isPlaced) await payments.attach(known.documentId, fields);
        owedAt = isPlaced ? known.coversUntil : fields.coversUntil;
        if (isPlaced && isUpToDate(known, charge)) continue;
        const shipTo =
          !known?.shippingAddress && fields.cart.lines[0]?.needsShipping ? facts.shipTo : undefined;
        const isQuiet = isHistory(held, capture.at);
        await starter.take(
          { ...fields, ...identity, account, isQuiet, amount: capture.amount },
          { ...statementOf({ captures: [capture], payer, shipTo }), reason: charge.oddStatus },
          check.cause,
        );
      }

      const newest = Math.max(lastPaidAt ?? 0, ...made.map(({ capture }) => capture.at));
      const isPending = charges.some(({ capture }) => capture.status === 'pending');
      return { isOwed: isPending || (facts.lastPaidAt ?? 0) > newest + DAY_MS / 2 };
    },
  };
}

export type Renewals = ReturnType<typeof createRenewals>;
