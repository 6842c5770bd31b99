import { coveredUntil, termsOfCharge } from '../../domain/billing';
import { cartOf } from '../../domain/cart';
import { statementOf } from '../../domain/outcome';
import type { PaymentRecord } from '../../domain/payment';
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

interface Needs {
  store: Store;
  starter: Starter;
}

export function createRenewals({ store, starter }: Needs) {
  const { payments } = store;

  function fieldsOf(
    held: SubscriptionRecord,
    charge: Charge,
    owedAt: number | null,
    nextBillingAt: number | null,
  ) {
    const terms = termsOfCharge(held, charge);
    const { productId: id, product: slug, tier, rank, seats, name, key } = terms;
    const product = { id, slug, tier, rank, seats, months: null, isStocked: false };
    const line = {
      name,
      quantity: 1,
      unitMinor: charge.capture.amount.minor,
      sku: key,
      needsShipping: false,
      product,
    };
    return {
      kind: 'subscription' as const,
      site: held.site,
      subscriptionId: held.documentId,
      userId: held.userId,
      description: name,
      cart: cartOf([line]),
      coversUntil: coveredUntil(charge.capture.at, terms, owedAt, nextBillingAt),
    };
  }

  const isUpToDate = (known: PaymentRecord, { capture }: Charge): boolean =>
    known.subscriptionId !== null &&
    known.state !== 'confirming' &&
    (capture.status === 'completed' ||
      known.state === 'reversed' ||
      known.state === capture.status);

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

      let owedAt = held.opening?.until ?? null;
      const paid = charges.filter(({ capture }) =>
        ['completed', 'refunded', 'reversed'].includes(capture.status),
      );
      for (const seen of paid.sort((a, b) => a.capture.at - b.capture.at)) {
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
          seen === paid.at(-1) ? facts.nextBillingAt : null,
        );
        owedAt = known?.coversUntil ?? fields.coversUntil;
        if (known && isUpToDate(known, charge)) continue;
        // An audit may have imported it first.
        if (known && !known.subscriptionId) await payments.attach(known.documentId, fields);
        const statement = statementOf({ captures: [capture], payer });
        await starter.take(
          { ...fields, ...identity, account, amount: capture.amount },
          statement,
          cause,
        );
      }

      const newest = Math.max(lastPaidAt ?? 0, ...paid.map(({ capture }) => capture.at));
      return (
        charges.some(({ capture }) => capture.status === 'pending') ||
        (facts.lastPaidAt ?? 0) > newest + DAY_MS / 2
      );
    },
  };
}

export type Renewals = ReturnType<typeof createRenewals>;
