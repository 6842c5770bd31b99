import { cartOf } from '../../domain/cart';
import { REFUND_UNLISTED } from '../../domain/inferred';
import { statementOf } from '../../domain/outcome';
import type { PaymentRecord } from '../../domain/payment';
import { coveredFrom, coveredUntil, termsOfCharge } from '../../domain/periods';
import { DAY_MS } from '../../domain/revenue';
import type { Charge, SubscriptionFacts, SubscriptionRecord } from '../../domain/subscription';
import type { Billing } from '../../providers/provider';
import type { Store } from '../../store';
import type { Cause } from '../lifecycle/subject';
import type { Starter } from '../payments/starter';

// Far enough back for a charge that was pending when a later one was seen.
const LOOK_BACK_MS = 35 * DAY_MS;

export interface Hints {
  /** List every charge, even if the provider's last payment is the one that is known. */
  isThorough?: boolean;
  /** A charge whose refund is said to be a reversal. */
  reversedId?: string;
}

/** What a charge's payment says of what it bought. `owedAt` is the end of the period before it. */
function fieldsOf(
  held: SubscriptionRecord,
  charge: Charge,
  owedAt: number | null,
  nextBillingAt: number | null,
) {
  const terms = termsOfCharge(held, charge);
  const {
    productId: id,
    product: slug,
    tier,
    rank,
    seats,
    name,
    key,
    needsShipping = false,
  } = terms;
  const { at, amount } = charge.capture;
  const product = { id, slug, tier, rank, seats, months: null, isStocked: false };
  const coversUntil = coveredUntil(at, terms, owedAt, nextBillingAt);
  return {
    kind: 'subscription' as const,
    site: held.site,
    subscriptionId: held.documentId,
    userId: held.userId,
    description: name,
    cart: cartOf([
      { name, quantity: 1, unitMinor: amount.minor, sku: key, needsShipping, product },
    ]),
    coversFrom: coveredFrom(at, terms, owedAt, coversUntil),
    coversUntil,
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

export function createRenewals({ store: { payments }, starter }: Needs) {
  return {
    /** Stores each charge of a subscription as one payment. True when one is still to be expected. */
    async take(
      held: SubscriptionRecord,
      facts: SubscriptionFacts,
      billing: Billing,
      cause: Cause,
      { isThorough, reversedId }: Hints,
    ): Promise<boolean> {
      const { provider, environment, account, lastPaidAt } = held;
      const isKnown =
        facts.lastPaidAt !== null && lastPaidAt !== null && facts.lastPaidAt <= lastPaidAt + 60_000;
      if (!facts.hasStarted || (isKnown && !isThorough)) return false;

      const began = Math.min(held.createdAt.getTime(), facts.startedAt ?? Infinity) - DAY_MS;
      const from =
        isThorough || lastPaidAt === null ? began : Math.max(began, lastPaidAt - LOOK_BACK_MS);
      const until = Math.max(Date.now(), facts.lastPaidAt ?? 0) + DAY_MS;
      const charges = await billing.charges(held.providerSubscriptionId ?? '', from, until);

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
        await starter.take(
          { ...fields, ...identity, account, amount: capture.amount },
          { ...statementOf({ captures: [capture], payer, shipTo }), reason: charge.oddStatus },
          cause,
        );
      }

      const newest = Math.max(lastPaidAt ?? 0, ...made.map(({ capture }) => capture.at));
      return (
        charges.some(({ capture }) => capture.status === 'pending') ||
        (facts.lastPaidAt ?? 0) > newest + DAY_MS / 2
      );
    },
  };
}

export type Renewals = ReturnType<typeof createRenewals>;
