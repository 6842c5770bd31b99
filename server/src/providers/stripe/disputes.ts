import type Stripe from 'stripe';
import type { DisputeOutcome, DisputeState } from '../../../../contracts/disputes';
import type { Environment } from '../../../../contracts/plugin';
import { shortText } from '../lenient';
import type { Gateway } from '../provider';
import { orMissing, unreadable, type Client } from './client';
import { LISTED_AT_MOST } from './lookup';
import { toMoney } from './money';
import { idOf, timeOf } from './reader';

// A "warning" is an inquiry, which may become a chargeback.
const STATES: Record<string, DisputeState> = {
  needs_response: 'needs_response',
  warning_needs_response: 'needs_response',
  under_review: 'under_review',
  warning_under_review: 'under_review',
};
const OUTCOMES: Record<string, DisputeOutcome> = {
  won: 'won',
  lost: 'lost',
  warning_closed: 'closed',
  prevented: 'closed',
};

async function idsOf(call: Client, filter: Stripe.DisputeListParams): Promise<string[]> {
  const all = await call((stripe) =>
    stripe.disputes.list({ ...filter, limit: 100 }).autoPagingToArray(LISTED_AT_MOST),
  );
  return all.map(({ id }) => id);
}

export const disputes = (
  call: Client,
  environment: Environment,
): Pick<Gateway, 'readDispute' | 'disputesSince' | 'disputesOf' | 'referenceOf'> => ({
  async readDispute(id) {
    const dispute = await orMissing(call((stripe) => stripe.disputes.retrieve(id)));
    if (!dispute) return undefined;
    if (dispute.id !== id) throw unreadable(dispute);
    const outcome = OUTCOMES[dispute.status] ?? null;
    const due = timeOf(dispute.evidence_details?.due_by);
    return {
      id,
      captureIds: [idOf(dispute.payment_intent) ?? []].flat(),
      state: outcome ? 'resolved' : (STATES[dispute.status] ?? 'open'),
      outcome,
      reason: shortText.parse(dispute.reason) ?? null,
      amount: toMoney(dispute.amount, dispute.currency),
      openedAt: timeOf(dispute.created),
      respondBy: due ? new Date(due) : null,
      url: `https://dashboard.stripe.com/${environment === 'live' ? '' : 'test/'}disputes/${encodeURIComponent(id)}`,
    };
  },

  disputesSince: (time) => idsOf(call, { created: { gte: Math.floor(time / 1000) } }),

  disputesOf: async (captureId) =>
    (await orMissing(idsOf(call, { payment_intent: captureId }))) ?? [],

  async referenceOf(captureId) {
    const intent = await orMissing(call((stripe) => stripe.paymentIntents.retrieve(captureId)));
    return shortText.parse(intent?.metadata?.paymentId);
  },
});
