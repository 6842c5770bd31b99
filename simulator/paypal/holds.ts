import { z } from 'zod';

import { DAY } from '../clock';
import type { Route } from '../http';
import { amountOf, amountSchema, cents, positiveCents, type Amount } from './amounts';
import { newId, type Authorization, type Books, type Call, type Order } from './books';
import { addCapture } from './captures';
import { notFound, readBody, unprocessable } from './errors';
import { announceAuthorization } from './events';
import { authorizationStatus, authorizationView, captureView } from './order-view';
import { once, PAYMENT_REQUEST_LIFE } from './replay';

const captureRequest = z.object({
  amount: amountSchema.optional(),
  final_capture: z.boolean().default(false),
});

export function addAuthorization(books: Books, order: Order, amount: Amount): Authorization {
  const now = books.clock.now();
  const status = order.approval?.funding === 'deny' ? 'DENIED' : 'CREATED';
  const expiresAt = order.authorizations[0]?.expiresAt ?? now + 29 * DAY;
  const authorization: Authorization = { id: newId(), status, amount, createdAt: now, expiresAt };
  order.authorizations.push(authorization);
  books.authorizations.set(authorization.id, { order, authorization });
  announceAuthorization(books, order, authorization, 'CREATED');
  return authorization;
}

interface Found {
  order: Order;
  authorization: Authorization;
}

function checkOpen(
  books: Books,
  { authorization }: Found,
  voided = 'AUTHORIZATION_VOIDED',
  captured = 'AUTHORIZATION_ALREADY_CAPTURED',
) {
  const status = authorizationStatus(books, authorization);
  if (status === 'VOIDED')
    throw unprocessable(voided, 'The authorization has been voided, or has lapsed.');
  if (status === 'CAPTURED') throw unprocessable(captured, 'The authorization has been captured.');
  if (status === 'DENIED')
    throw unprocessable('AUTHORIZATION_DENIED', 'The authorization was denied.');
}

function capture(books: Books, found: Found, call: Call) {
  const { order, authorization } = found;
  const request = readBody(captureRequest, call.text);
  checkOpen(books, found);
  const whole = cents(order.unit.amount);
  const before = order.captures.reduce(
    (sum, each) => sum + (each.status === 'DECLINED' ? 0n : cents(each.amount)),
    0n,
  );
  const wanted = request.amount ? positiveCents(request.amount) : whole - before;
  if ((before + wanted) * 100n > whole * 115n)
    throw unprocessable('MAX_CAPTURE_AMOUNT_EXCEEDED', 'That is over 115%.');
  const isFinal = request.final_capture || before + wanted >= whole;
  for (const each of order.authorizations)
    each.status = isFinal ? 'CAPTURED' : 'PARTIALLY_CAPTURED';
  const amount = amountOf(wanted, authorization.amount.currency_code);
  const made = addCapture(books, order, amount, { isFinal, authorizationId: authorization.id });
  return { status: 201, show: () => captureView(books, order, made) };
}

function release(books: Books, found: Found) {
  const { order, authorization } = found;
  checkOpen(books, found, 'PREVIOUSLY_VOIDED', 'PREVIOUSLY_CAPTURED');
  if (authorization !== order.authorizations[0])
    throw unprocessable('CANNOT_BE_VOIDED', 'Void the original instead.');
  for (const each of order.authorizations) each.status = 'VOIDED';
  announceAuthorization(books, order, authorization, 'VOIDED');
  return { status: 200, show: () => authorizationView(books, order, authorization) };
}

function renew(books: Books, found: Found, call: Call) {
  const { order, authorization } = found;
  const { amount = authorization.amount } = readBody(captureRequest, call.text);
  checkOpen(books, found);
  if (books.clock.now() - (order.authorizations.at(-1)?.createdAt ?? 0) < 3 * DAY) {
    throw unprocessable('REAUTHORIZATION_TOO_SOON', 'A hold can be renewed from its fourth day.');
  }
  const renewed = addAuthorization(books, order, amount);
  return { status: 201, show: () => authorizationView(books, order, renewed) };
}

export function holdRoutes(books: Books): Route<Call>[] {
  const path = '/v2/payments/authorizations/:id';
  function find(call: Call, id: string): Found {
    const found = books.authorizations.get(id);
    if (found?.order.account !== call.account) throw notFound();
    return found;
  }
  function show(call: Call, id: string) {
    const { order, authorization } = find(call, id);
    return { status: 200, body: authorizationView(books, order, authorization) };
  }
  const actions = Object.entries({ capture, void: release, reauthorize: renew }).map(
    ([name, act]): Route<Call> => ({
      method: 'POST',
      path: `${path}/${name}`,
      handle(call, id) {
        const found = find(call, id);
        return once(books, call, PAYMENT_REQUEST_LIFE, () => act(books, found, call));
      },
    }),
  );
  return [{ method: 'GET', path, handle: show }, ...actions];
}
