import { z } from 'zod';
import type { Route } from '../../http';
import type { Call, StripeBooks } from '../books';
import { invalid, readParams } from '../errors';
import { pageOf, paging } from '../paging';
import { count, expand } from '../params';
import { below, cancel, listOf } from '../sales';
import { draftOf, markPaid, voidBill } from './bills';
import { prorationOf } from './members';
import { changeFields, memberOf, swapIn } from './subscriptions';
import { billView, paymentView } from './views';

const { strictObject: fields } = z;

const listParams = fields({
  ...paging,
  expand,
  subscription: z.string(),
  status: z.string().optional(),
  created: fields({ gte: count }).optional(),
});
const previewParams = fields({
  subscription: z.string(),
  subscription_details: fields(changeFields),
});
const paymentParams = fields({
  expand,
  payment: fields({ type: z.literal('payment_intent'), payment_intent: z.string() }),
});

export function billRoutes(books: StripeBooks): Route<Call, unknown>[] {
  const [path, { bills, billOfIntent }] = ['/v1/invoices', books.billing];
  return [
    {
      method: 'GET',
      path,
      handle({ account, params }) {
        const query = readParams(listParams, params);
        const found = memberOf(books, account, query.subscription).bills.filter(
          ({ status, created }) =>
            status === (query.status ?? status) && created >= (query.created?.gte ?? 0),
        );
        const page = pageOf(found, path, query);
        return {
          ...page,
          data: page.data.map((each) => billView(books, each, below(query.expand, 'data'))),
        };
      },
    },
    {
      method: 'POST',
      path: `${path}/create_preview`,
      handle({ account, params }) {
        const given = readParams(previewParams, params);
        const member = memberOf(books, account, given.subscription);
        const change = swapIn(books, member, given.subscription_details);
        if (change?.proration !== 'always_invoice' || member.status === 'trialing')
          throw invalid('Only such a change is simulated.');
        const { lines } = prorationOf(member, change.price, change.at);
        return billView(
          books,
          draftOf(books, member, 'subscription_update', [...member.waiting, ...lines]),
        );
      },
    },
    {
      method: 'POST',
      path: `${path}/:id/void`,
      handle({ account }, id) {
        const bill = bills.of(account, id);
        voidBill(books, bill);
        return billView(books, bill);
      },
    },
    {
      method: 'POST',
      path: `${path}/:id/pay`,
      handle({ account, params }, id) {
        readParams(fields({ paid_out_of_band: z.literal('true') }), params);
        const bill = bills.of(account, id);
        const sale = books.index.get(bill.intentId ?? '');
        if (bill.status !== 'open' || !sale) throw invalid('Only an open invoice can be paid.');
        cancel(books, sale, 'automatic');
        markPaid(books, Object.assign(bill, { intentId: undefined }));
        return billView(books, bill);
      },
    },
    {
      method: 'GET',
      path: '/v1/invoice_payments',
      handle({ account, params }) {
        const query = readParams(paymentParams, params);
        const bill = billOfIntent.get(query.payment.payment_intent);
        const found = bill?.account === account && bill.intentId ? [bill] : [];
        const isExpanded = query.expand.includes('data.invoice');
        const views = found.map((each) =>
          paymentView(each, isExpanded ? billView(books, each) : each.id),
        );
        return listOf(views, '/v1/invoice_payments');
      },
    },
  ];
}
