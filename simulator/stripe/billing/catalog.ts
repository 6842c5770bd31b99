// Customers, products, prices, coupons and the portal's settings.
import { z } from 'zod';
import type { Route } from '../../http';
import { isLive, type Call, type StripeBooks } from '../books';
import { invalid, missing, readParams } from '../errors';
import { pageOf, paging } from '../paging';
import { count, currency, expand, flag, list, locale, metadata } from '../params';
import { end, hasEnded } from './bills';
import type { Customer } from './records';
import { customerView, priceView, productView } from './views';

const { strictObject: fields } = z;
const text = z.string().min(1);

const priceParams = fields({
  product: text,
  currency,
  unit_amount: count,
  recurring: fields({
    interval: z.enum(['day', 'week', 'month', 'year']),
    interval_count: count.default(1),
  }),
  nickname: text.nullable().default(null),
});

const couponParams = fields({
  name: text.max(40).optional(),
  amount_off: count.pipe(z.number().min(1)),
  currency,
  duration: z.literal('once'),
});

const portalParams = fields({
  name: text.optional(),
  features: fields({
    payment_method_update: fields({ enabled: flag }),
    invoice_history: fields({ enabled: flag }),
    customer_update: fields({ enabled: flag, allowed_updates: list(text) }),
    subscription_cancel: fields({ enabled: flag, mode: z.literal('at_period_end') }),
  }),
});

export function liveCustomer({ billing }: StripeBooks, account: string, id: string): Customer {
  const customer = billing.customers.of(account, id);
  if (customer.isDeleted) throw missing(id);
  return customer;
}

export const addCustomer = (
  books: StripeBooks,
  account: string,
  email: string | null,
  given = {},
) =>
  books.billing.customers.add({
    ...books.stamp('cus'),
    account,
    email,
    metadata: given,
    shipping: null,
    balance: 0,
  });

export function catalogRoutes(books: StripeBooks): Route<Call, unknown>[] {
  const { customers, products, prices, coupons, portals, visits, members } = books.billing;
  return [
    {
      method: 'POST',
      path: '/v1/customers',
      handle({ account, params }) {
        const given = readParams(
          fields({ email: z.email().nullable().default(null), metadata }),
          params,
        );
        return customerView(addCustomer(books, account, given.email, given.metadata));
      },
    },
    {
      method: 'GET',
      path: '/v1/customers/:id',
      handle: ({ account }, id) => customerView(customers.of(account, id)),
    },
    {
      method: 'DELETE',
      path: '/v1/customers/:id',
      handle({ account }, id) {
        const customer = Object.assign(liveCustomer(books, account, id), { isDeleted: true });
        for (const member of members.allOf(account))
          if (member.customer === customer && !hasEnded(member)) end(books, member);
        return customerView(customer);
      },
    },
    {
      method: 'POST',
      path: '/v1/products',
      handle: ({ account, params }) =>
        productView(
          products.add({
            ...books.stamp('prod'),
            account,
            ...readParams(fields({ name: text }), params),
          }),
        ),
    },
    {
      method: 'POST',
      path: '/v1/coupons',
      handle({ account, params }) {
        const given = readParams(couponParams, params);
        const { id, created } = coupons.add({
          ...books.stamp('coupon'),
          account,
          amount: given.amount_off,
          currency: given.currency,
        });
        return { id, created, object: 'coupon', livemode: isLive(account), valid: true, ...given };
      },
    },
    {
      method: 'POST',
      path: '/v1/prices',
      handle({ account, params }) {
        const {
          product,
          unit_amount: amount,
          recurring,
          ...given
        } = readParams(priceParams, params);
        return priceView(
          prices.add({
            ...{ ...books.stamp('price'), ...given, account, amount, active: true },
            ...{ interval: recurring.interval, count: recurring.interval_count },
            product: products.of(account, product),
          }),
        );
      },
    },
    {
      method: 'POST',
      path: '/v1/prices/:id',
      handle: ({ account, params }, id) =>
        priceView(
          Object.assign(prices.of(account, id), readParams(fields({ active: flag }), params)),
        ),
    },
    {
      method: 'GET',
      path: '/v1/prices',
      handle({ account, params }) {
        const query = readParams(
          fields({ ...paging, expand, type: z.literal('recurring') }),
          params,
        );
        const isExpanded = query.expand.includes('data.product');
        return pageOf(
          prices.allOf(account).map((each) => priceView(each, isExpanded)),
          '/v1/prices',
          query,
        );
      },
    },
    {
      method: 'POST',
      path: '/v1/billing_portal/configurations',
      handle({ account, params }) {
        const { features } = readParams(portalParams, params);
        const { id, created } = portals.add({ ...books.stamp('bpc'), account });
        return { id, created, object: 'billing_portal.configuration', active: true, features };
      },
    },
    {
      method: 'POST',
      path: '/v1/billing_portal/sessions',
      handle({ account, params }) {
        const given = readParams(
          fields({
            customer: text,
            configuration: text.optional(),
            return_url: z.url(),
            locale: locale.optional(),
          }),
          params,
        );
        if (!given.configuration)
          throw invalid('No configuration is given, and this account has no default.');
        portals.of(account, given.configuration);
        const customer = liveCustomer(books, account, given.customer);
        const { id, created } = visits.add({
          ...books.stamp('bps'),
          account,
          customer,
          returnUrl: given.return_url,
        });
        const url = `${books.url}/p/session/${id}`;
        return {
          id,
          created,
          object: 'billing_portal.session',
          livemode: isLive(account),
          url,
          ...given,
        };
      },
    },
  ];
}
