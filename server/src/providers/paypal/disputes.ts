import { z } from 'zod';

import type { DisputeOutcome, DisputeState } from '../../../../contracts/disputes';
import type { Environment } from '../../../../contracts/plugin';
import { lenient, shortText } from '../lenient';
import type { Gateway } from '../provider';
import type { Client } from './api/client';
import { orMissing, readAnswer } from './api/errors';
import { siteOf } from './api/hosts';
import { looseLinks, money, time } from './api/wire';

const DISPUTES = '/v1/customer/disputes';
const MAX_PAGES = 100;

const disputeBody = z.object({
  dispute_id: z.string().min(1).max(255),
  status: z.string(),
  reason: shortText,
  dispute_amount: money,
  seller_response_due_date: time,
  create_time: time,
  dispute_outcome: lenient(z.object({ outcome_code: shortText })),
  disputed_transactions: z
    .array(
      z.object({ seller_transaction_id: shortText, custom: shortText, invoice_number: shortText }),
    )
    .default([]),
});

const listBody = z.object({
  items: z.array(z.object({ dispute_id: z.string() })).default([]),
  links: looseLinks,
});

const STATES: Record<string, DisputeState> = {
  WAITING_FOR_SELLER_RESPONSE: 'needs_response',
  UNDER_REVIEW: 'under_review',
  RESOLVED: 'resolved',
};

const OUTCOMES: Record<string, DisputeOutcome> = {
  RESOLVED_BUYER_FAVOUR: 'lost',
  ACCEPTED: 'lost',
  RESOLVED_SELLER_FAVOUR: 'won',
  DENIED: 'won',
};

async function idsOf(call: Client, filter: Record<string, string>): Promise<string[]> {
  const ids = new Set<string>();
  let place: [string, string][] = [];
  for (let page = 0; page < MAX_PAGES; page++) {
    const query = new URLSearchParams({ ...filter, page_size: '50', ...Object.fromEntries(place) });
    const { items, links } = readAnswer(
      listBody,
      await call({ method: 'GET', path: `${DISPUTES}?${query}` }),
    );
    for (const item of items) ids.add(item.dispute_id);
    // Only the place is taken from the link, so that our credentials go to no other address.
    const href = links?.find(({ rel }) => rel === 'next')?.href ?? '';
    const next = [...href.matchAll(/[?&](next_page_token|page)=([^&]+)/g)].map(
      ([, name = '', value = '']): [string, string] => [name, decodeURIComponent(value)],
    );
    if (next.length === 0 || String(next) === String(place)) break;
    place = next;
  }
  return [...ids];
}

export const disputes = (
  call: Client,
  environment: Environment,
): Pick<Gateway, 'readDispute' | 'disputesSince' | 'disputesOf'> => ({
  async readDispute(id) {
    const answer = await orMissing(
      call({ method: 'GET', path: `${DISPUTES}/${encodeURIComponent(id)}` }),
    );
    if (!answer) return undefined;
    const body = readAnswer(disputeBody, answer);
    const state = STATES[body.status] ?? 'open';
    const due = body.seller_response_due_date;
    return {
      id: body.dispute_id,
      captureIds: body.disputed_transactions.flatMap((each) => each.seller_transaction_id ?? []),
      state,
      outcome:
        state === 'resolved'
          ? (OUTCOMES[body.dispute_outcome?.outcome_code ?? ''] ?? 'closed')
          : null,
      reason: body.reason ?? null,
      amount: body.dispute_amount,
      openedAt: body.create_time,
      reference: body.disputed_transactions[0]?.custom || undefined,
      invoiceNumber: body.disputed_transactions[0]?.invoice_number,
      respondBy: due === undefined ? null : new Date(due),
      url: `${siteOf(environment)}/resolutioncenter/view/${encodeURIComponent(body.dispute_id)}`,
    };
  },

  disputesSince: (since) => idsOf(call, { update_time_after: new Date(since).toISOString() }),

  disputesOf: (captureId) => idsOf(call, { disputed_transaction_id: captureId }),
});
