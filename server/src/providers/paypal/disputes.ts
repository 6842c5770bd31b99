import { z } from 'zod';

import type { DisputeOutcome, DisputeState } from '../../../../contracts/disputes';
import type { Environment } from '../../../../contracts/plugin';
import { lenient, shortText } from '../lenient';
import type { Gateway } from '../provider';
import type { Client } from './client';
import { orMissing, readAnswer } from './errors';
import { siteOf } from './hosts';
import { looseLinks, money, time } from './wire';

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
  disputed_transactions: z.array(z.object({ seller_transaction_id: shortText })).default([]),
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

export const disputes = (
  call: Client,
  environment: Environment,
): Pick<Gateway, 'readDispute' | 'disputesSince'> => ({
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
      respondBy: due === undefined ? null : new Date(due),
      url: `${siteOf(environment)}/resolutioncenter/view/${encodeURIComponent(body.dispute_id)}`,
    };
  },

  async disputesSince(since) {
    const query = new URLSearchParams({
      update_time_after: new Date(since).toISOString(),
      page_size: '50',
    });
    const ids: string[] = [];
    for (let page = 0; page < MAX_PAGES; page++) {
      const { items, links } = readAnswer(
        listBody,
        await call({ method: 'GET', path: `${DISPUTES}?${query}` }),
      );
      ids.push(...items.map((item) => item.dispute_id));
      // Only the token is taken from the link, so that our credentials go to no other address.
      const token = /[?&]next_page_token=([^&]+)/.exec(
        links?.find(({ rel }) => rel === 'next')?.href ?? '',
      )?.[1];
      if (!token) break;
      query.set('next_page_token', decodeURIComponent(token));
    }
    return ids;
  },
});
