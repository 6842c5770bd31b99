import { z } from 'zod';

import { choices, escape, page } from '../html';
import { badControl, type Reply, type Request, type Route } from '../http';
import { amountSchema } from './amounts';
import type { Books, Order } from './books';
import { BUYER } from './captures';
import { announceApproval } from './events';

const choiceSchema = z.enum([
  'approve',
  'cancel',
  'decline',
  'pend',
  'payer-action',
  'deny',
  'refuse',
]);
export type Choice = z.infer<typeof choiceSchema>;

export const decisionSchema = z.strictObject({
  orderId: z.string(),
  choice: choiceSchema.default('approve'),
  payer: z
    .object({
      givenName: z.string(),
      surname: z.string(),
      email: z.string(),
      country: z.string().length(2),
    })
    .partial()
    .optional(),
  /** Makes the capture report another amount than the order's. */
  captureAmount: amountSchema.optional(),
});

export function withQuery(
  address: string | undefined,
  query: Record<string, string>,
): string | null {
  if (!address) return null;
  const url = new URL(address);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
  return url.href;
}

/** Does what the buyer chose, and gives the address that PayPal would send them to. */
export function decide(books: Books, decision: z.output<typeof decisionSchema>): string | null {
  const { orderId, choice, captureAmount } = decision;
  const order = books.findOrder(orderId);
  if (!order) throw badControl(`There is no order ${orderId}, or it has lapsed.`, 404);
  if (choice === 'cancel') return withQuery(order.experience.cancel_url, { token: orderId });
  if (order.status !== 'COMPLETED') {
    const payer = { ...BUYER, ...decision.payer };
    order.status = 'APPROVED';
    order.approval = { at: books.clock.now(), funding: choice, payer, captureAmount };
    announceApproval(books, order);
  }
  return withQuery(order.experience.return_url, { token: orderId, PayerID: BUYER.id });
}

function approvalPage({ unit, experience, status, wasDeclined }: Order): Reply {
  const summary = `<p>Pay ${escape(experience.brand_name ?? 'the merchant')}</p>
    <h1>${escape(`${unit.amount.value} ${unit.amount.currency_code}`)}</h1>
    <p>${escape(unit.description ?? '')}</p>`;
  if (status === 'COMPLETED') {
    const back = choices([['approve', 'Back to the site', 'Nothing more is charged.']]);
    return page(200, 'Finished', `${summary}<p>This order is finished.</p>${back}`);
  }
  const notice = wasDeclined
    ? '<p role="alert">The last attempt was declined. Choose again.</p>'
    : '';
  const form = choices([
    ['approve', 'Approve', 'The payment completes.'],
    ['pend', 'Approve, held as pending', 'The payment is held for review.'],
    ['decline', 'Decline the funding', 'The site should send you back here.'],
    ['deny', 'Decline for good', 'The payment fails.'],
    ['cancel', 'Cancel', 'Go back without paying.'],
  ]);
  return page(200, 'Approve a payment', summary + notice + form);
}

export function approvalRoutes(books: Books): Route<Request>[] {
  const withOrder = (show: (order: Order, request: Request) => Reply) => (request: Request) => {
    const order = books.findOrder(request.query.get('token') ?? '');
    return order ? show(order, request) : page(404, 'No order', '<p>This order has lapsed.</p>');
  };
  const submit = (order: Order, request: Request): Reply => {
    const choice = choiceSchema.safeParse(new URLSearchParams(request.text).get('choice'));
    if (!choice.success) return approvalPage(order);
    const location = decide(books, { orderId: order.id, choice: choice.data });
    if (location) return { status: 303, headers: { Location: location } };
    return page(200, 'Done', '<p>Done. The order names no address to go back to.</p>');
  };
  return [
    { method: 'GET', path: '/checkoutnow', handle: withOrder(approvalPage) },
    { method: 'POST', path: '/checkoutnow', handle: withOrder(submit) },
  ];
}
