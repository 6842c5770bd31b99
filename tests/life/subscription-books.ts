// A subscription in either provider's books, in one shape.
import type { Subscription as AtPayPal } from '../../simulator/paypal/books';
import type { Link } from '../../simulator/stripe/billing/records';
import { FAILURE_THRESHOLD, type Product, type Provider } from './catalog';

export interface Period {
  product: Product;
  /** None for a trial, or for a period that a credit has paid. */
  captureId?: string;
  isTrial: boolean;
  /** When it was come by, if it has no charge. */
  at: number;
  from: number;
  until: number;
}

export interface Subscription {
  id: string;
  provider: Provider;
  status: 'UNSTARTED' | 'PAYING' | 'ACTIVE' | 'SUSPENDED' | 'CANCELLED';
  product: Product;
  activatedAt?: number;
  /** When the first charge is due, if it waits for the end of other time. */
  waitsUntil?: number;
  periods: Period[];
  /** When each charge that brought money was begun. */
  chargedAt: number[];
  /** A charge has failed, and none has succeeded since. */
  isFailing: boolean;
  hasStalled: boolean;
}

export function readPayPal(
  subscription: AtPayPal,
  productOf: (planId: string) => Product,
): Subscription {
  const { id, status, plan, activatedAt, startsAt, periods, charges, failure, failedCycles } =
    subscription;
  return {
    ...{ id, provider: 'paypal', activatedAt, product: productOf(plan.id) },
    status: status.startsWith('APPROV') ? 'UNSTARTED' : (status as Subscription['status']),
    waitsUntil: activatedAt && startsAt > activatedAt ? startsAt : undefined,
    periods: periods.map(({ planId, captureId, from, until }) => ({
      ...{
        product: productOf(planId),
        captureId,
        isTrial: !captureId,
        at: activatedAt!,
        from,
        until,
      },
    })),
    chargedAt: charges.map(({ createdAt }) => createdAt),
    isFailing: (failure?.at ?? 0) > (charges.at(-1)?.createdAt ?? 0),
    hasStalled: status === 'SUSPENDED' && failedCycles >= FAILURE_THRESHOLD,
  };
}

function statusOf(
  { member }: Link,
  isWithBank: (intentId?: string) => boolean,
): Subscription['status'] {
  if (!member) return 'UNSTARTED';
  const [first] = member.bills;
  if (member.endedAt || member.cancelAt) return 'CANCELLED';
  if (first.status !== 'paid' && isWithBank(first.intentId)) return 'PAYING';
  return member.isPaused || member.status === 'unpaid' ? 'SUSPENDED' : 'ACTIVE';
}

export function readStripe(link: Link, isWithBank: (intentId?: string) => boolean): Subscription {
  const { member, trial } = link;
  const bills = member?.bills ?? [];
  const paid = bills.filter(({ status }) => status === 'paid');
  const renewals = bills.filter(({ reason }) => reason === 'subscription_cycle');
  const lastPaidAt = Math.max(0, ...paid.map(({ paidAt }) => paidAt!));
  const status = statusOf(link, isWithBank);
  return {
    ...{ id: member?.id ?? link.id, provider: 'stripe', status },
    product: (member ?? link).price.product.name as Product,
    activatedAt: member && member.created * 1000,
    waitsUntil: trial.end && trial.end * 1000,
    periods: paid.flatMap(({ lines, intentId: captureId, paidAt, reason }) => {
      const { kind, price, start, end } = lines.at(-1)!;
      if (kind === 'trial' && !(trial.days && reason === 'subscription_create')) return [];
      const times = { at: paidAt! * 1000, from: start * 1000, until: end * 1000 };
      return {
        product: price.product.name as Product,
        captureId,
        isTrial: kind === 'trial',
        ...times,
      };
    }),
    chargedAt: paid.flatMap(({ intentId, triedAt }) => (intentId ? triedAt! * 1000 : [])),
    isFailing: renewals.some(
      ({ status, attempts, triedAt, intentId }) =>
        status !== 'paid' && attempts > (isWithBank(intentId) ? 1 : 0) && triedAt! > lastPaidAt,
    ),
    hasStalled: status === 'SUSPENDED' && member!.status === 'unpaid' && !member!.isPaused,
  };
}
