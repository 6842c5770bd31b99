import { coveredUntil, termsOfCharge } from '../../domain/billing';
import { cartOf } from '../../domain/cart';
import { statementOf } from '../../domain/outcome';
import type { PaymentRecord } from '../../domain/payment';
import { DAY_MS } from '../../domain/revenue';
import type { Charge, SubscriptionFacts, SubscriptionRecord } from '../../domain/subscription';
import type { Billing } from '../../providers/provider';
import { paymentStore } from '../../store/payments';
import type { Note } from '../payments/ledger';
import { service, type Context } from '../lookup';

// Far enough back for a charge that was pending when a later one was seen.
const LOOK_BACK_MS = 35 * DAY_MS;

export interface RenewalCause extends Pick<Note, 'source' | 'actor'> {
  /** List every charge, even if the provider's last payment is the one that is known. */
  isThorough?: boolean;
  /** A charge whose refund is said to be a reversal. */
  reversedId?: string;
}

export interface RenewalsService {
  /** Stores each charge of a subscription as one payment. True when one is still to be expected. */
  take(
    held: SubscriptionRecord,
    facts: SubscriptionFacts,
    billing: Billing,
    cause: RenewalCause,
  ): Promise<boolean>;
}

export function renewals({ strapi }: Context): RenewalsService {
  const payments = paymentStore(strapi);

  function fieldsOf(
    held: SubscriptionRecord,
    charge: Charge,
    dueAt: number | null,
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
      coversUntil: coveredUntil(charge.capture.at, terms, dueAt, nextBillingAt),
    };
  }

  const isUpToDate = (known: PaymentRecord, { capture }: Charge): boolean =>
    known.subscriptionId !== null &&
    known.state !== 'confirming' &&
    (capture.status === 'completed' ||
      known.state === 'reversed' ||
      known.state === capture.status);

  return {
    async take(held, facts, billing, { source, actor, isThorough, reversedId }) {
      const { provider, environment, account, lastPaidAt } = held;
      const isKnown =
        facts.lastPaidAt !== null && lastPaidAt !== null && facts.lastPaidAt <= lastPaidAt + 60_000;
      if (!facts.hasStarted || (isKnown && !isThorough)) return false;

      const began = Math.min(held.createdAt.getTime(), facts.startedAt ?? Infinity) - DAY_MS;
      const from =
        isThorough || lastPaidAt === null ? began : Math.max(began, lastPaidAt - LOOK_BACK_MS);
      const until = Math.max(Date.now(), facts.lastPaidAt ?? 0) + DAY_MS;
      const charges = await billing.charges(held.providerSubscriptionId ?? '', from, until);

      let dueAt = held.opening?.until ?? null;
      const paid = charges.filter(({ capture }) =>
        ['completed', 'refunded', 'reversed'].includes(capture.status),
      );
      for (const seen of paid.sort((a, b) => a.capture.at - b.capture.at)) {
        const isReversed = seen.capture.id === reversedId && seen.capture.status === 'refunded';
        const charge = isReversed
          ? { ...seen, capture: { ...seen.capture, status: 'reversed' as const } }
          : seen;
        const { capture, payer } = charge;
        const known = await payments.first({
          provider,
          environment,
          providerCaptureId: capture.id,
        });
        const fields = fieldsOf(
          held,
          charge,
          dueAt,
          seen === paid.at(-1) ? facts.nextBillingAt : null,
        );
        dueAt = known?.coversUntil ?? fields.coversUntil;
        if (known && isUpToDate(known, charge)) continue;
        // An audit may have imported it first.
        if (known && !known.subscriptionId) await payments.attach(known.documentId, fields);
        const statement = statementOf({ captures: [capture], payer });
        await service(strapi, 'intake').take(
          {
            provider,
            environment,
            account,
            captureId: capture.id,
            amount: capture.amount,
            statement,
            fields,
          },
          { source, actor },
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
