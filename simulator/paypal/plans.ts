import { z } from 'zod';

import { HOUR } from '../clock';
import type { Route } from '../http';
import { positiveCents } from './amounts';
import { newId, type Books, type Call, type Plan } from './books';
import { notFound, readBody } from './errors';
import { planRequest, type PlanRequest } from './plan-request';
import { once } from './replay';

const PLANS = '/v1/billing/plans';
export const BILLING_REQUEST_LIFE = 72 * HOUR;

const productRequest = z.object({
  name: z.string().min(1).max(127),
  type: z.enum(['PHYSICAL', 'DIGITAL', 'SERVICE']),
});

export function addPlan(books: Books, account: string, request: PlanRequest): Plan {
  for (const { pricing_scheme } of request.billing_cycles)
    if (pricing_scheme) positiveCents(pricing_scheme.fixed_price);
  const plan = { id: `P-${newId(24)}`, account, request };
  books.plans.set(plan.id, plan);
  return plan;
}

export function planOf(books: Books, account: string, id: string): Plan {
  const plan = books.plans.get(id);
  if (plan?.account !== account) throw notFound();
  return plan;
}

const view = ({ id, request }: Plan, isFull = true) =>
  isFull ? { id, ...request } : { id, name: request.name, status: request.status };

export const planRoutes = (books: Books): Route<Call>[] => [
  {
    method: 'POST',
    path: '/v1/catalogs/products',
    handle: (call) =>
      once(books, call, BILLING_REQUEST_LIFE, () => {
        const product = { id: `PROD-${newId()}`, ...readBody(productRequest, call.text) };
        books.products.set(product.id, call.account);
        return { status: 201, show: () => product };
      }),
  },
  {
    method: 'POST',
    path: PLANS,
    handle: (call) =>
      once(books, call, BILLING_REQUEST_LIFE, () => {
        const request = readBody(planRequest, call.text);
        if (books.products.get(request.product_id) !== call.account) throw notFound();
        const plan = addPlan(books, call.account, request);
        return { status: 201, show: () => view(plan) };
      }),
  },
  {
    method: 'GET',
    path: PLANS,
    handle({ account, query, headers }) {
      const all = [...books.plans.values()].filter((plan) => plan.account === account);
      const [page, size] = [
        Number(query.get('page') ?? 1),
        Math.min(Number(query.get('page_size') ?? 10), 20),
      ];
      const plans = all
        .slice((page - 1) * size, page * size)
        .map((plan) => view(plan, headers.prefer === 'return=representation'));
      const totals = query.get('total_required') === 'true' && {
        total_items: all.length,
        total_pages: Math.ceil(all.length / size),
      };
      return { status: 200, body: { plans, ...totals } };
    },
  },
  {
    method: 'GET',
    path: `${PLANS}/:id`,
    handle: ({ account }, id) => ({ status: 200, body: view(planOf(books, account, id)) }),
  },
];
