import { z } from 'zod';

import type { ShippingAddress } from '../../../../contracts/payments';
import type { Outcome, Payer } from '../../domain/outcome';
import { countryText, lenient, shortText } from '../lenient';
import { links, readAnswer, unreadable, type Answer } from './api/errors';
import { fullNameOf, money } from './api/wire';
import {
  authorizationBody,
  captureBody,
  captureStatus,
  reasonOf,
  refundBody,
  toCapture,
  toHold,
} from './money-reader';

const person = z.object({
  payer_id: shortText,
  account_id: shortText,
  email_address: shortText,
  name: lenient(z.object({ given_name: shortText, surname: shortText })),
  address: lenient(z.object({ country_code: countryText })),
});

export const shipping = z
  .object({
    name: lenient(z.object({ full_name: shortText })),
    address: z.object({
      address_line_1: shortText,
      address_line_2: shortText,
      admin_area_2: shortText,
      admin_area_1: shortText,
      postal_code: shortText,
      country_code: countryText,
    }),
  })
  .transform(({ name, address }): ShippingAddress => ({
    name: name?.full_name ?? null,
    line1: address.address_line_1 ?? null,
    line2: address.address_line_2 ?? null,
    city: address.admin_area_2 ?? null,
    region: address.admin_area_1 ?? null,
    postalCode: address.postal_code ?? null,
    country: address.country_code ?? null,
  }));

const orderBody = z.object({
  id: z.string().min(1).max(255),
  // PayPal has been seen to leave it out of an order whose capture was declined.
  status: z.string().optional(),
  links: lenient(links),
  payer: lenient(person),
  payment_source: lenient(z.object({ paypal: lenient(person) })),
  purchase_units: z
    .array(
      z.object({
        amount: money,
        shipping: lenient(shipping),
        payments: z
          .object({
            captures: z.array(captureBody).optional(),
            authorizations: z.array(authorizationBody).optional(),
            refunds: lenient(z.array(lenient(refundBody))),
          })
          .optional(),
      }),
    )
    .optional(),
});
type Order = z.output<typeof orderBody>;

/** The page where the buyer approves. Its rel depends on how the order was made or declined. */
export const buyerLink = (list: z.output<typeof links> = []): string | null =>
  list.find(
    ({ rel, href }) =>
      ['payer-action', 'approve', 'redirect'].includes(rel) && /^https?:\/\//.test(href),
  )?.href ?? null;

function payerOf(order: Order): Payer | null {
  const wallet = order.payment_source?.paypal;
  if (!order.payer && !wallet) return null;
  const name = order.payer?.name ?? wallet?.name;
  return {
    id: order.payer?.payer_id ?? wallet?.account_id ?? null,
    name: fullNameOf(name),
    email: order.payer?.email_address ?? wallet?.email_address ?? null,
    country: order.payer?.address?.country_code ?? wallet?.address?.country_code,
  };
}

function capturedOutcome(order: Order): Outcome | undefined {
  const [unit] = order.purchase_units ?? [];
  const { captures = [], authorizations = [], refunds = [] } = unit?.payments ?? {};
  if (captures.length + authorizations.length === 0) return undefined;
  const telling =
    captures.findLast(({ status }) => captureStatus(status) !== 'declined') ?? captures.at(-1);
  return {
    kind: 'statement',
    reason: telling ? reasonOf(telling) : authorizations.at(-1)?.status_details?.reason,
    payer: payerOf(order),
    shipTo: unit?.shipping,
    captures: captures.map(toCapture),
    refunds: refunds.filter((refund) => refund !== undefined),
    hold: toHold(authorizations),
  };
}

export function readOpenedOrder(answer: Answer): Outcome {
  const order = readAnswer(orderBody, answer);
  const approvalUrl = buyerLink(order.links);
  if (!approvalUrl) throw unreadable(answer);
  return { kind: 'opened', orderId: order.id, approvalUrl, debugId: answer.debugId };
}

/** The capture decides: an order is also `COMPLETED` when its capture is pending or declined. */
export function readOrder(answer: Answer): Outcome {
  const order = readAnswer(orderBody, answer);
  const { debugId } = answer;
  const captured = capturedOutcome(order);
  if (captured) return { ...captured, debugId };
  switch (order.status) {
    case 'APPROVED':
      return { kind: 'approved', amount: order.purchase_units?.[0]?.amount ?? null, debugId };
    case 'CREATED':
    case 'SAVED':
    case 'PAYER_ACTION_REQUIRED':
      return { kind: 'unapproved', debugId };
    case 'VOIDED':
      return { kind: 'gone', debugId };
    default:
      throw unreadable(answer);
  }
}
