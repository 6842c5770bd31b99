import { z } from 'zod';

import type { Charge, SubscriptionFacts } from '../../domain/subscription-facts';
import { DAY_MS } from '../../domain/time';
import { lenient, shortText } from '../lenient';
import { ProviderError, type Approval, type ApprovalRequest, type Billing } from '../provider';
import type { Client } from './api/client';
import { links, orMissing, readAnswer, unreadable } from './api/errors';
import { fullNameOf, money, time, toSeconds } from './api/wire';
import { captureStatus, refundedIn } from './money-reader';
import { toLocale } from './order-body';
import { buyerLink, shipping } from './order-reader';
import { plans } from './plans';

const SUBSCRIPTIONS = '/v1/billing/subscriptions';

const STATUSES = {
  APPROVAL_PENDING: 'unapproved',
  APPROVED: 'approved',
  ACTIVE: 'active',
  SUSPENDED: 'suspended',
  CANCELLED: 'cancelled',
  EXPIRED: 'expired',
} as const;

const dated = lenient(z.object({ time }));

const subscriptionBody = z
  .object({
    status: z.enum(Object.keys(STATUSES) as (keyof typeof STATUSES)[]),
    plan_id: shortText,
    start_time: time,
    custom_id: shortText,
    subscriber: lenient(
      z.object({ email_address: shortText, shipping_address: lenient(shipping) }),
    ),
    billing_info: lenient(
      z.object({
        next_billing_time: time,
        last_payment: dated,
        last_failed_payment: dated,
        failed_payments_count: z.number().catch(0),
      }),
    ),
  })
  .transform(
    ({
      status,
      plan_id,
      custom_id,
      start_time,
      subscriber,
      billing_info: info,
    }): SubscriptionFacts => ({
      status: STATUSES[status],
      planId: plan_id ?? null,
      hasStarted:
        status === 'ACTIVE' ||
        status === 'SUSPENDED' ||
        (info !== undefined && !status.startsWith('APPROV')),
      startedAt: start_time ?? null,
      nextBillingAt: info?.next_billing_time ?? null,
      lastPaidAt: info?.last_payment?.time ?? null,
      lastFailedAt: info?.last_failed_payment?.time ?? null,
      failedCycles: info?.failed_payments_count ?? 0,
      shipTo: subscriber?.shipping_address,
      email: subscriber?.email_address,
      reference: custom_id,
    }),
  );

const transaction = z.object({
  id: z.string().min(1).max(255),
  status: z.string().catch(''),
  time,
  amount_with_breakdown: z.object({ gross_amount: money, fee_amount: money, net_amount: money }),
  payer_name: lenient(z.object({ given_name: shortText, surname: shortText })),
  payer_email: shortText,
});

const transactionsBody = z.object({
  transactions: z.array(transaction).default([]),
  total_pages: z.number().default(1),
});

function toCharges({
  id,
  status,
  time: at,
  amount_with_breakdown: amounts,
  payer_name: name,
  payer_email,
}: z.output<typeof transaction>): Charge[] {
  const { gross_amount: amount, fee_amount: fee, net_amount: net } = amounts;
  if (!amount || amount.minor <= 0 || at === undefined) return [];
  const payer = {
    id: null,
    name: fullNameOf(name),
    email: payer_email ?? null,
  };
  const capture = {
    id,
    status: captureStatus(status),
    refunded: refundedIn(status),
    amount,
    fee,
    net,
    at,
  };
  return [
    {
      capture,
      payer,
      oddStatus: capture.status === 'unknown' ? shortText.parse(status) : undefined,
    },
  ];
}

const listBody = z.object({
  subscriptions: z.array(z.object({ id: z.string().max(255), status: shortText })).default([]),
});
const PAGE_SIZE = 20;

const linked = z.object({ id: shortText, links: lenient(links) });

function approvalOf(body: z.output<typeof linked>): Approval {
  const approvalUrl = buyerLink(body.links);
  return {
    approvalUrl,
    approvalToken: /[?&]ba_token=([\w-]{1,255})/.exec(approvalUrl ?? '')?.[1] ?? null,
  };
}

const contextOf = ({
  brandName,
  locale,
  needsShipping,
  returnUrl,
  cancelUrl,
}: ApprovalRequest) => ({
  locale: toLocale(locale),
  brand_name: brandName ?? undefined,
  shipping_preference: needsShipping ? 'GET_FROM_FILE' : 'NO_SHIPPING',
  return_url: returnUrl,
  cancel_url: cancelUrl,
});

/** `site` is where people, not programs, go. */
export function billing(call: Client, site: string): Billing {
  const pathOf = (id: string, action = '') => `${SUBSCRIPTIONS}/${encodeURIComponent(id)}${action}`;

  async function read(id: string): Promise<SubscriptionFacts | undefined> {
    const answer = await orMissing(
      call({ method: 'GET', path: pathOf(id, '?fields=last_failed_payment') }),
    );
    return answer && readAnswer(subscriptionBody, answer);
  }

  /** These calls take no request id, so a repeat is refused although the first has worked. */
  const moveTo =
    (action: string, ...done: SubscriptionFacts['status'][]) =>
    async (id: string) => {
      try {
        await call({
          method: 'POST',
          path: pathOf(id, `/${action}`),
          body: { reason: 'Asked for on the site' },
        });
      } catch (error) {
        const mayBeDone =
          error instanceof ProviderError && error.facts.issue === 'SUBSCRIPTION_STATUS_INVALID';
        const status = mayBeDone && (await read(id))?.status;
        if (!status || !done.includes(status)) throw error;
      }
    };

  async function charges(id: string, from: number, until: number): Promise<Charge[]> {
    const query = new URLSearchParams({
      start_time: new Date(from).toISOString(),
      end_time: new Date(until).toISOString(),
    });
    const body = readAnswer(
      transactionsBody,
      await call({ method: 'GET', path: pathOf(id, `/transactions?${query}`) }),
    );
    if (body.total_pages <= 1 || until - from < DAY_MS) return body.transactions.flatMap(toCharges);
    // The call has no page parameter, so a long list is asked for in halves.
    const middle = Math.floor((from + until) / 2);
    return [...(await charges(id, from, middle)), ...(await charges(id, middle + 1, until))];
  }

  return {
    ...plans(call),
    read,
    charges,
    cancel: moveTo('cancel', 'cancelled', 'expired'),
    suspend: moveTo('suspend', 'suspended'),
    resume: moveTo('activate', 'active'),
    portal: () => Promise.resolve(`${site}/myaccount/autopay/`),

    async listRunning(from = '1') {
      const page = Math.max(Math.trunc(Number(from)) || 1, 1);
      const path = `${SUBSCRIPTIONS}?page=${page}&page_size=${PAGE_SIZE}`;
      const { subscriptions } = readAnswer(listBody, await call({ method: 'GET', path }));
      return {
        ids: subscriptions
          .filter(({ status = 'ACTIVE' }) => status === 'ACTIVE' || status === 'SUSPENDED')
          .map(({ id }) => id),
        next: subscriptions.length === PAGE_SIZE ? String(page + 1) : undefined,
      };
    },

    async subscribe(request) {
      const { recordId, planId, startsAt } = request;
      const body = {
        plan_id: planId,
        custom_id: recordId,
        start_time: startsAt === null ? undefined : toSeconds(startsAt),
        // An approval link cannot be withdrawn. With CONTINUE nothing is billed until we activate.
        application_context: { ...contextOf(request), user_action: 'CONTINUE' },
      };
      const answer = await call({ method: 'POST', path: SUBSCRIPTIONS, key: recordId, body });
      const made = readAnswer(linked, answer);
      if (!made.id || !approvalOf(made).approvalUrl) throw unreadable(answer);
      return { id: made.id, ...approvalOf(made) };
    },

    async revise(id, request) {
      const body = { plan_id: request.planId, application_context: contextOf(request) };
      return approvalOf(
        readAnswer(linked, await call({ method: 'POST', path: pathOf(id, '/revise'), body })),
      );
    },
  };
}
