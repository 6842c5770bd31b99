import type Stripe from 'stripe';
import { toDecimal } from '../../../../contracts/money';
import { INTERVALS } from '../../../../contracts/storefront';
import type { PlanObstacle, ProviderPlan } from '../../../../contracts/subscriptions';
import { shorten } from '../../domain/text';
import type { Billing } from '../provider';
import { idMade, type Client } from './client';
import { LISTED_AT_MOST } from './lookup';
import { toAmount, toMoney } from './money';
import { MAX_NAME } from './order-body';
import { expanded, text } from './reader';

const MAX_COUPON_NAME = 40;

function toPlan({ id, recurring, ...price }: Stripe.Price): ProviderPlan {
  const product = expanded(price.product) as Stripe.Product | undefined;
  const money = toMoney(price.unit_amount, price.currency);
  const interval = INTERVALS.find((each) => each === recurring?.interval) ?? null;
  const obstacles: Partial<Record<PlanObstacle, unknown>> = {
    inactive: !price.active || product?.active === false,
    no_fixed_price: !money?.minor || !interval || recurring?.usage_type !== 'licensed',
    tax: price.tax_behavior === 'exclusive',
  };
  return {
    id,
    name: text(product?.name) ?? text(price.nickname) ?? id,
    amount: money && toDecimal(money),
    currency: money?.currency ?? null,
    interval,
    intervalCount: recurring?.interval_count ?? 1,
    trialDays: recurring?.trial_period_days ?? 0,
    obstacle: (Object.keys(obstacles) as PlanObstacle[]).find((each) => obstacles[each]) ?? null,
  };
}

export const plans = (
  call: Client,
): Pick<Billing, 'createProduct' | 'createPlan' | 'createCoupon' | 'listPlans'> => ({
  createProduct: (name, key) =>
    idMade(
      call,
      key,
      { name: shorten(name, MAX_NAME) ?? 'Subscription' },
      (stripe, body, options) => stripe.products.create(body, options),
    ),

  createPlan({ productId, terms, key }) {
    const price = {
      product: productId,
      currency: terms.money.currency.toLowerCase(),
      unit_amount: toAmount(terms.money),
      recurring: { interval: terms.interval, interval_count: terms.intervalCount },
      nickname: terms.key,
    };
    return idMade(call, key, price, (stripe, body, options) => stripe.prices.create(body, options));
  },

  createCoupon(name, off, key) {
    const coupon = {
      name: shorten(name, MAX_COUPON_NAME),
      amount_off: toAmount(off),
      currency: off.currency.toLowerCase(),
      duration: 'once' as const,
    };
    return idMade(call, key, coupon, (stripe, body, options) =>
      stripe.coupons.create(body, options),
    );
  },

  async listPlans() {
    const query = { type: 'recurring' as const, limit: 100, expand: ['data.product'] };
    const all = await call((stripe) => stripe.prices.list(query).autoPagingToArray(LISTED_AT_MOST));
    return all.map(toPlan);
  },
});
