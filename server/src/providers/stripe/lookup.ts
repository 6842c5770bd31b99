import type Stripe from 'stripe';
import type { Capture, Outcome, Refund } from '../../domain/outcome';
import type { Gateway } from '../provider';
import { debugIdOf, orMissing, type Client } from './client';
import { toMoney } from './money';
import { expanded, idOf, readIntent, readUntriedSession, timeOf, toRefund } from './reader';

/** With these, one call tells the fee and the refunds too. */
export const EXPAND = ['latest_charge.balance_transaction', 'latest_charge.refunds'];
export const LISTED_AT_MOST = { limit: 10_000 };

export const isSession = (orderId: string): boolean => orderId.startsWith('cs_');

export const fetchIntent = (call: Client, id: string) =>
  call((stripe) => stripe.paymentIntents.retrieve(id, { expand: EXPAND }));

type Order =
  | { session: Stripe.Checkout.Session; intent: undefined }
  | { session?: Stripe.Checkout.Session; intent: Stripe.PaymentIntent };

async function fetchOrder(call: Client, id: string): Promise<Order> {
  if (!isSession(id)) return { intent: await fetchIntent(call, id) };
  const expand = EXPAND.map((path) => `payment_intent.${path}`);
  const session = await call((stripe) => stripe.checkout.sessions.retrieve(id, { expand }));
  const intentId = idOf(session.payment_intent);
  return {
    session,
    intent:
      expanded(session.payment_intent) ??
      (intentId ? await fetchIntent(call, intentId) : undefined),
  };
}

async function refundsOf(
  call: Client,
  intent: Stripe.PaymentIntent,
  mayHaveAny: boolean,
): Promise<Refund[]> {
  const { refunds, amount_refunded: refunded = 0 } = expanded(intent.latest_charge) ?? {};
  const mustList = refunds ? refunds.has_more : mayHaveAny || refunded > 0;
  const all = mustList
    ? await call((stripe) =>
        stripe.refunds
          .list({ payment_intent: intent.id, limit: 100 })
          .autoPagingToArray(LISTED_AT_MOST),
      )
    : (refunds?.data ?? []);
  return all.toReversed().map((refund) => ({ ...toRefund(refund), captureId: intent.id }));
}

/** Stripe makes no refund for a lost dispute, so the dispute itself is the reversal. */
async function reversalsOf(
  call: Client,
  { id: captureId, amount: taken }: Capture,
  refunds: Refund[],
): Promise<Refund[]> {
  const { data } = await call((stripe) =>
    stripe.disputes.list({ payment_intent: captureId, limit: 100 }),
  );
  let left = refunds.reduce(
    (rest, { status, amount }) => rest - (status === 'failed' ? 0 : (amount?.minor ?? 0)),
    taken?.minor ?? 0,
  );
  return data.toReversed().flatMap(({ id, status, amount, currency, created }): Refund[] => {
    const disputed = toMoney(amount, currency);
    // A bank can turn a loss into a win. Without an amount, this only undoes a stored reversal.
    if (status === 'won') return [{ id, status: 'failed', amount: null, fee: null }];
    if (status !== 'lost' || !disputed || left <= 0) return [];
    // A bank may take back more than is left of the payment, and the excess is not the payment's.
    const minor = Math.min(disputed.minor, left);
    left -= minor;
    return [
      {
        id,
        captureId,
        status: 'completed',
        amount: { ...disputed, minor },
        fee: null,
        isReversal: true,
        at: timeOf(created),
      },
    ];
  });
}

export const lookUp =
  (call: Client): Gateway['read'] =>
  async ({ orderId, captureId, holdId, refundIds }): Promise<Outcome> => {
    const found = await orMissing(fetchOrder(call, orderId ?? captureId ?? ''));
    if (!found) return { kind: 'gone', isUnknown: true, reason: 'resource_missing' };
    const debugId = debugIdOf(found.session ?? found.intent ?? {});
    if (!found.intent) return { ...readUntriedSession(found.session), debugId };
    const { session, intent } = found;

    const outcome = {
      ...readIntent(intent, { session, wasPending: !!captureId, wasHeld: !!holdId }),
      debugId,
    };
    const capture =
      outcome.kind === 'statement' && outcome.captures.find(({ status }) => status === 'completed');
    if (!capture) return outcome;
    const refunds = await refundsOf(call, intent, captureId !== null || refundIds.length > 0);
    const reversals = expanded(intent.latest_charge)?.disputed
      ? await reversalsOf(call, capture, refunds)
      : [];
    return { ...outcome, refunds: [...refunds, ...reversals] };
  };
