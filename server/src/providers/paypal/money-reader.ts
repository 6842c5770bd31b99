import { z } from 'zod';

import type { Capture, Hold, Refund } from '../../domain/outcome';
import { DAY_MS } from '../../domain/time';
import { lenient, shortText } from '../lenient';
import { looseLinks, money, parentId, time } from './api/wire';

const HONOUR_PERIOD_MS = 3 * DAY_MS;

const id = z.string().min(1).max(255);

export const captureBody = z.object({
  id,
  status: z.string().max(255),
  status_details: lenient(z.object({ reason: shortText })),
  amount: money,
  custom_id: shortText,
  seller_receivable_breakdown: lenient(z.object({ paypal_fee: money, net_amount: money })),
  supplementary_data: lenient(z.object({ related_ids: z.object({ order_id: shortText }) })),
  create_time: time,
  links: looseLinks,
});
type CaptureBody = z.output<typeof captureBody>;

// A capture is also "partially refunded" while it is disputed, so only its refunds count for that.
const CAPTURE_STATUSES = new Map<string, Capture['status']>([
  ['COMPLETED', 'completed'],
  // Seen in live subscriptions: the money is the merchant's, and PayPal holds it for a time.
  ['HELD', 'completed'],
  ['PENDING', 'pending'],
  ['DECLINED', 'declined'],
  ['DENIED', 'declined'],
  ['FAILED', 'declined'],
  ['PARTIALLY_REFUNDED', 'completed'],
  ['REFUNDED', 'refunded'],
  ['REVERSED', 'reversed'],
]);

export const captureStatus = (status: string): Capture['status'] =>
  CAPTURE_STATUSES.get(status) ?? 'unknown';

/** For a capture that is read without its order, which alone lists refunds. */
export const refundedIn = (status: string): Capture['refunded'] =>
  status === 'PARTIALLY_REFUNDED' ? 'some' : status === 'COMPLETED' ? 'none' : undefined;

export function toCapture(body: CaptureBody): Capture {
  const status = captureStatus(body.status);
  const isChargeback = status === 'refunded' && body.status_details?.reason === 'CHARGEBACK';
  return {
    id: body.id,
    status: isChargeback ? 'reversed' : status,
    amount: body.amount,
    fee: body.seller_receivable_breakdown?.paypal_fee ?? null,
    net: body.seller_receivable_breakdown?.net_amount ?? null,
    at: body.create_time,
  };
}

export function reasonOf(body: CaptureBody | undefined): string | undefined {
  const isOdd = body && ['declined', 'unknown'].includes(captureStatus(body.status));
  return body?.status_details?.reason ?? (isOdd ? body.status : undefined);
}

export const refundBody = z
  .object({
    id,
    status: z.string(),
    amount: money,
    custom_id: shortText,
    seller_payable_breakdown: lenient(z.object({ paypal_fee: money })),
    create_time: time,
    links: looseLinks,
  })
  .transform((body): Refund => ({
    id: body.id,
    status:
      body.status === 'COMPLETED'
        ? 'completed'
        : /^(FAILED|CANCELLED)$/.test(body.status)
          ? 'failed'
          : 'pending',
    amount: body.amount,
    fee: body.seller_payable_breakdown?.paypal_fee ?? null,
    captureId: parentId(body, 'captures'),
    reference: body.custom_id,
    at: body.create_time,
  }));

export const authorizationBody = z.object({
  id,
  status: z.string(),
  status_details: lenient(z.object({ reason: shortText })),
  amount: money,
  create_time: time,
  expiration_time: time,
});
type Authorization = z.output<typeof authorizationBody>;

const HOLD_STATUSES = new Map<string, Hold['status']>([
  ['CREATED', 'open'],
  ['PARTIALLY_CAPTURED', 'open'],
  ['DENIED', 'denied'],
  ['CAPTURED', 'captured'],
  ['VOIDED', 'voided'],
  ['EXPIRED', 'voided'],
]);

/** An authorization and its reauthorizations, as one hold. */
export function toHold(authorizations: Authorization[]): Hold | undefined {
  const byAge = authorizations.toSorted((a, b) => (a.create_time ?? 0) - (b.create_time ?? 0));
  const [first] = byAge;
  if (!first) return undefined;
  const latest = byAge.findLast(({ status }) => status !== 'DENIED') ?? first;
  const ended = byAge.find(({ status }) => status === 'CAPTURED') ?? latest;
  return {
    id: latest.id,
    firstId: first.id,
    status: HOLD_STATUSES.get(ended.status) ?? 'pending',
    amount: first.amount,
    expiresAt: latest.expiration_time ?? null,
    guaranteedUntil:
      latest.create_time === undefined ? null : latest.create_time + HONOUR_PERIOD_MS,
  };
}
