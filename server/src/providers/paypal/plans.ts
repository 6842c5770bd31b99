import { z } from 'zod';

import { toDecimal } from '../../../../contracts/money';
import { INTERVALS } from '../../../../contracts/storefront';
import type { PlanObstacle, ProviderPlan } from '../../../../contracts/subscriptions';
import { shorten } from '../../domain/text';
import { lenient, shortText } from '../lenient';
import type { Billing } from '../provider';
import type { Client } from './api/client';
import { readAnswer } from './api/errors';
import { money } from './api/wire';
import { toWire } from './order-body';

const PLANS = '/v1/billing/plans';
const [PAGE_SIZE, MAX_PAGES, MAX_NAME] = [20, 500, 127];
const DAYS_IN: Record<string, number> = { DAY: 1, WEEK: 7, MONTH: 30, YEAR: 365 };

const made = z.object({ id: z.string().min(1).max(255) });

const cycle = z.object({
  tenure_type: z.string(),
  total_cycles: z.number().default(1),
  frequency: z.object({ interval_unit: z.string(), interval_count: z.number().default(1) }),
  pricing_scheme: lenient(z.object({ fixed_price: money })),
});

const planBody = made.extend({
  name: shortText,
  status: shortText,
  billing_cycles: lenient(z.array(cycle)),
  payment_preferences: lenient(z.object({ setup_fee: money })),
  taxes: lenient(z.object({ percentage: z.string(), inclusive: z.boolean().default(true) })),
});

const listBody = z.object({
  plans: z.array(planBody).default([]),
  total_pages: z.number().default(1),
});

function toPlan({
  id,
  name,
  status,
  billing_cycles: cycles = [],
  taxes,
  ...plan
}: z.output<typeof planBody>): ProviderPlan {
  const regular = cycles.find(({ tenure_type }) => tenure_type === 'REGULAR');
  const trials = cycles.filter((each) => each !== regular);
  const price = regular?.pricing_scheme?.fixed_price;
  const interval =
    INTERVALS.find((each) => each === regular?.frequency.interval_unit.toLowerCase()) ?? null;
  const obstacles: Record<PlanObstacle, unknown> = {
    inactive: status !== 'ACTIVE',
    no_fixed_price: !price || !interval,
    setup_fee: plan.payment_preferences?.setup_fee?.minor,
    paid_trial: trials.some((each) => each.pricing_scheme?.fixed_price?.minor),
    tax: taxes && !taxes.inclusive && Number(taxes.percentage) > 0,
  };
  return {
    id,
    name: name ?? id,
    amount: price ? toDecimal(price) : null,
    currency: price?.currency ?? null,
    interval,
    intervalCount: regular?.frequency.interval_count ?? 1,
    trialDays: trials.reduce(
      (days, { frequency, total_cycles }) =>
        days + (DAYS_IN[frequency.interval_unit] ?? 0) * frequency.interval_count * total_cycles,
      0,
    ),
    obstacle: (Object.keys(obstacles) as PlanObstacle[]).find((each) => obstacles[each]) ?? null,
  };
}

export const plans = (
  call: Client,
): Pick<Billing, 'createProduct' | 'createPlan' | 'listPlans'> => ({
  async createProduct(name, key) {
    const body = { name: shorten(name, MAX_NAME), type: 'SERVICE' };
    return readAnswer(
      made,
      await call({ method: 'POST', path: '/v1/catalogs/products', key, body }),
    ).id;
  },

  async createPlan({ productId, terms, first, failureThreshold, key }) {
    const { name, interval, intervalCount, trialDays } = terms;
    const trial = {
      tenure_type: 'TRIAL',
      total_cycles: 1,
      frequency: { interval_unit: 'DAY', interval_count: trialDays },
    };
    const regular = {
      tenure_type: 'REGULAR',
      total_cycles: 0,
      frequency: { interval_unit: interval.toUpperCase(), interval_count: intervalCount },
      pricing_scheme: { fixed_price: toWire(terms.money) },
    };
    // To PayPal, a period at another price is a second trial.
    const cheaper = first && {
      ...regular,
      tenure_type: 'TRIAL',
      total_cycles: 1,
      pricing_scheme: { fixed_price: toWire(first) },
    };
    const body = {
      product_id: productId,
      name: shorten(name, MAX_NAME),
      status: 'ACTIVE',
      billing_cycles: [...(trialDays ? [trial] : []), ...(cheaper ? [cheaper] : []), regular].map(
        (each, index) => ({
          ...each,
          sequence: index + 1,
        }),
      ),
      // A period that was not paid for gave no access, so it is not collected later.
      payment_preferences: {
        auto_bill_outstanding: false,
        payment_failure_threshold: failureThreshold,
      },
    };
    return readAnswer(made, await call({ method: 'POST', path: PLANS, key, body })).id;
  },

  async listPlans() {
    const found: ProviderPlan[] = [];
    for (let page = 1, pageCount = 1; page <= Math.min(pageCount, MAX_PAGES); page++) {
      const path = `${PLANS}?page=${page}&page_size=${PAGE_SIZE}&total_required=true`;
      const body = readAnswer(listBody, await call({ method: 'GET', path, isFull: true }));
      pageCount = body.total_pages;
      for (const plan of body.plans) {
        const whole = plan.billing_cycles
          ? plan
          : readAnswer(
              planBody,
              await call({ method: 'GET', path: `${PLANS}/${encodeURIComponent(plan.id)}` }),
            );
        found.push(toPlan(whole));
      }
    }
    return found;
  },
});
