import { z } from 'zod';

import { control } from '../control';
import { badControl } from '../http';
import type { World } from '../world';
import { addOutsidePayment } from './captures';

import { addInvoice, invoiceView, payInvoice } from './invoice-book';
import { planRequest } from './plan-request';
import { addPlan } from './plans';
import { addWebhook } from './webhooks';

const { strictObject: input } = z;
const text = z.string();

const money = { account: text, amount: text, currency: text.default('USD') };

/** What happens outside the API at PayPal alone. */
export const payPalControls = ({ auth, books, signer }: World) => ({
  /** A payment that no site asked for. Gives its transaction id. */
  payOutside: control(
    input(money),
    ({ account, amount: value, currency }) =>
      addOutsidePayment(books, account, { currency_code: currency, value }, {}).capture.id,
  ),
  /** An invoice that was made and sent in PayPal's dashboard. Gives its id. */
  addInvoice: control(input(money), ({ account, amount: value, currency: currency_code }) => {
    const items = [{ name: 'Work', quantity: '1', unit_amount: { currency_code, value } }];
    return addInvoice(books, account, { detail: { currency_code }, items }, 'SENT').id;
  }),
  /** Copies an invoice in PayPal's dashboard, with its memo, and sends the copy. Gives its id. */
  copyInvoice: control(input({ id: text }), ({ id }) => {
    const invoice = books.invoices.get(id);
    if (!invoice) throw badControl(`There is no invoice ${id}.`, 404);
    const detail = { ...invoice.request.detail, invoice_number: undefined };
    return addInvoice(books, invoice.account, { ...invoice.request, detail }, 'SENT').id;
  }),
  payInvoice: control(
    input({ id: text, amount: text.optional(), tip: text.optional() }),
    ({ id, amount, tip }) => payInvoice(books, id, amount, tip),
  ),
  invoices: () =>
    [...books.invoices.values()].map((each) => ({
      ...invoiceView(books, each),
      reminders: each.reminders,
    })),
  /** A plan that was made in PayPal's dashboard, given as the body of the call. Gives its id. */
  addPlan: control(
    input({ account: text, plan: planRequest }),
    ({ account, plan }) => addPlan(books, account, plan).id,
  ),
  plans: () => [...books.plans.values()],

  /** Registers a webhook, as if in PayPal's dashboard. Gives its id. */
  addWebhook: control(
    input({ account: text, url: z.url(), types: z.array(text).default(['*']) }),
    ({ account, url, types }) => addWebhook(books, account, url, types).id,
  ),
  webhooks: () => [...books.webhooks],
  /** The headers with which PayPal would deliver this body. */
  sign: control(input({ webhookId: text, body: text }), ({ webhookId, body }) =>
    signer.sign(webhookId, body),
  ),
  /** Chooses between the forms that PayPal's answers are known to take. */
  configurePayPal: control(
    input({
      reversalId: z.enum(['sale', 'refund']).default('sale'),
      disputePaging: z.enum(['token', 'page']).default('token'),
      transactionSearch: z.boolean().default(true),
    }),
    (forms) => void (books.forms = forms),
  ),
  disputes: () => [...books.disputes.values()],
  revokeTokens: () => auth.revokeTokens(),
  orders: () => [...books.orders.values()],
});
