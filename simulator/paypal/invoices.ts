import { z } from 'zod';

import { choices, escape, page } from '../html';
import type { Reply, Request, Route } from '../http';
import type { Books, Call, Invoice } from './books';
import { notFound, readBody, unprocessable } from './errors';
import {
  addInvoice,
  announceInvoice,
  invoicesOf,
  invoiceView,
  payerUrl,
  payInvoice,
  statusOf,
} from './invoice-book';
import { invoiceRequest } from './invoice-request';

const INVOICES = '/v2/invoicing/invoices';
const DONE = { status: 204 };

function expectStatus(invoice: Invoice, statuses: string[], issue: string): void {
  if (!statuses.includes(statusOf(invoice)))
    throw unprocessable(issue, `The invoice is ${statusOf(invoice)}.`);
}

function listOf(books: Books, all: Invoice[], { query }: Call): Reply {
  const [number, size] = [
    Number(query.get('page') ?? 1),
    Math.min(Number(query.get('page_size') ?? 20), 100),
  ];
  const items = all
    .slice((number - 1) * size, number * size)
    .map((each) => ({ ...invoiceView(books, each), payments: undefined, refunds: undefined }));
  const totals = query.get('total_required') === 'true' && {
    total_items: all.length,
    total_pages: Math.ceil(all.length / size),
  };
  return { status: 200, body: { items: items.length ? items : undefined, ...totals } };
}

/** Request ids are not honoured here, since PayPal does not say that they are. */
export function invoiceRoutes(books: Books): Route<Call>[] {
  const on = (
    method: string,
    action: string,
    handle: (invoice: Invoice) => Reply,
  ): Route<Call> => ({
    method,
    path: `${INVOICES}/:id${action}`,
    handle({ account }, id) {
      const invoice = books.invoices.get(id);
      if (invoice?.account !== account) throw notFound();
      return handle(invoice);
    },
  });

  return [
    {
      method: 'POST',
      path: INVOICES,
      handle: ({ account, text }) => ({
        status: 201,
        body: invoiceView(books, addInvoice(books, account, readBody(invoiceRequest, text))),
      }),
    },
    {
      method: 'GET',
      path: INVOICES,
      handle: (call) => listOf(books, invoicesOf(books, call.account), call),
    },
    {
      method: 'POST',
      path: '/v2/invoicing/search-invoices',
      handle(call) {
        const { invoice_number: number } = readBody(
          z.object({ invoice_number: z.string() }),
          call.text,
        );
        return listOf(
          books,
          invoicesOf(books, call.account).filter(
            ({ request }) => request.detail.invoice_number === number,
          ),
          call,
        );
      },
    },
    on('GET', '', (invoice) => ({ status: 200, body: invoiceView(books, invoice) })),
    on('DELETE', '', (invoice) => {
      expectStatus(invoice, ['DRAFT'], 'CANNOT_DELETE_INVOICE');
      books.invoices.delete(invoice.id);
      return DONE;
    }),
    on('POST', '/send', (invoice) => {
      expectStatus(invoice, ['DRAFT'], 'INVOICE_ALREADY_SENT');
      invoice.stage = 'SENT';
      announceInvoice(books, invoice, 'UPDATED');
      return {
        status: 200,
        body: { href: payerUrl(books, invoice), rel: 'payer-view', method: 'GET' },
      };
    }),
    on('POST', '/remind', (invoice) => {
      expectStatus(invoice, ['SENT', 'PARTIALLY_PAID'], 'CANNOT_REMIND_INVOICE');
      invoice.reminders += 1;
      return DONE;
    }),
    on('POST', '/cancel', (invoice) => {
      expectStatus(invoice, ['SENT'], 'CANNOT_CANCEL_INVOICE');
      invoice.stage = 'CANCELLED';
      announceInvoice(books, invoice, 'CANCELLED');
      return DONE;
    }),
  ];
}

/** Where the recipient sees an invoice, and pays what is due. */
export function invoicePages(books: Books): Route<Request>[] {
  function show({ method }: Request, id: string): Reply {
    const invoice = books.invoices.get(id);
    if (!invoice || invoice.stage === 'DRAFT')
      return page(404, 'No invoice', '<p>There is no such invoice.</p>');
    const isOpen = () => ['SENT', 'PARTIALLY_PAID'].includes(statusOf(invoice));
    if (method === 'POST' && isOpen()) payInvoice(books, id);
    const { detail, due_amount: due } = invoiceView(books, invoice);
    const rest = isOpen()
      ? choices([['pay', 'Pay the invoice', 'All that is due is paid.']])
      : `<p>This invoice is ${statusOf(invoice).toLowerCase()}.</p>`;
    return page(
      200,
      'Invoice',
      `<p>Due on invoice ${escape(detail.invoice_number ?? '')}</p><h1>${escape(`${due.value} ${due.currency_code}`)}</h1>${rest}`,
    );
  }
  return ['GET', 'POST'].map((method) => ({ method, path: '/invoice/p/:id', handle: show }));
}
