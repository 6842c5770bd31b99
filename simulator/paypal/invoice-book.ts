import { timestamp } from '../clock';
import { badControl } from '../http';
import { amountOf, cents } from './amounts';
import { newId, type Books, type Invoice } from './books';
import { addOutsidePayment } from './captures';
import { totalOf, type InvoiceRequest } from './invoice-request';

const paidOf = ({ payments }: Invoice): bigint =>
  payments.reduce((sum, { applied }) => sum + applied, 0n);

export const dueOf = (invoice: Invoice): bigint => invoice.total - paidOf(invoice);

export function statusOf(invoice: Invoice): string {
  const captures = invoice.payments.map(({ capture }) => capture);
  if (captures.length === 0) return invoice.stage;
  if (captures.every(({ status }) => status === 'REFUNDED')) return 'REFUNDED';
  if (captures.some(({ refunds }) => refunds.some(({ status }) => status !== 'FAILED')))
    return 'PARTIALLY_REFUNDED';
  return dueOf(invoice) > 0n ? 'PARTIALLY_PAID' : 'PAID';
}

export const payerUrl = (books: Books, { id }: Invoice): string => `${books.url}/invoice/p/${id}`;

export function invoiceView(books: Books, invoice: Invoice) {
  const { id, request, total, payments, createdAt } = invoice;
  const money = (value: bigint) => amountOf(value, request.detail.currency_code);
  const via = { type: 'PAYPAL', method: 'PAYPAL' };
  const refunds = payments.flatMap(({ capture }) => capture.refunds);
  return {
    ...request,
    id,
    status: statusOf(invoice),
    detail: {
      ...request.detail,
      metadata: { create_time: timestamp(createdAt), recipient_view_url: payerUrl(books, invoice) },
    },
    amount: { ...request.amount, ...money(total) },
    due_amount: money(dueOf(invoice)),
    payments: payments.length
      ? {
          paid_amount: money(paidOf(invoice)),
          transactions: payments.map(({ capture, applied }) => ({
            ...via,
            payment_id: capture.id,
            amount: money(applied),
          })),
        }
      : undefined,
    refunds: refunds.length
      ? {
          transactions: refunds.map((each) => ({
            ...via,
            refund_id: each.id,
            amount: each.amount,
          })),
        }
      : undefined,
  };
}

export const announceInvoice = (books: Books, invoice: Invoice, what: string): void =>
  books.announce(invoice.account, `INVOICING.INVOICE.${what}`, 'invoices', {
    invoice: invoiceView(books, invoice),
  });

export const invoicesOf = (books: Books, account: string): Invoice[] =>
  [...books.invoices.values()].filter((each) => each.account === account).reverse();

export function addInvoice(
  books: Books,
  account: string,
  given: InvoiceRequest,
  stage: Invoice['stage'] = 'DRAFT',
): Invoice {
  const number = given.detail.invoice_number ?? newId(8);
  const request = { ...given, detail: { ...given.detail, invoice_number: number } };
  const id = `INV2${newId(16).replace(/.{4}/g, '-$&')}`;
  const invoice = {
    id,
    account,
    request,
    stage,
    total: totalOf(request),
    createdAt: books.clock.now(),
    payments: [],
    reminders: 0,
  };
  books.invoices.set(id, invoice);
  announceInvoice(books, invoice, 'CREATED');
  return invoice;
}

/** The recipient pays `value`, or all that is due. Gives the capture's id. */
export function payInvoice(books: Books, id: string, value?: string, tip?: string): string {
  const invoice = books.invoices.get(id);
  if (invoice?.stage !== 'SENT' || dueOf(invoice) <= 0n)
    throw badControl(`No invoice ${id} is waiting for payment.`, 404);
  const { detail, configuration } = invoice.request;
  const read = (text: string) => cents({ currency_code: detail.currency_code, value: text });
  const applied = value ? read(value) : dueOf(invoice);
  const { allow_partial_payment: inParts, minimum_amount_due: least } =
    configuration?.partial_payment ?? {};
  const isPart = applied < dueOf(invoice);
  if (
    applied <= 0n ||
    applied > dueOf(invoice) ||
    (isPart && (!inParts || (least && applied < cents(least))))
  ) {
    throw badControl('This invoice does not take that amount.');
  }
  if (tip && !configuration?.allow_tip) throw badControl('This invoice takes no tip.');
  const amount = amountOf(applied + (tip ? read(tip) : 0n), detail.currency_code);
  const onRefund = () => announceInvoice(books, invoice, 'REFUNDED');
  const { capture } = addOutsidePayment(books, invoice.account, amount, {
    onRefund,
    invoiceNumber: detail.invoice_number,
  });
  invoice.payments.push({ capture, applied });
  announceInvoice(books, invoice, 'PAID');
  return capture.id;
}
