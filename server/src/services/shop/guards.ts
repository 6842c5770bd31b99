import type { CheckoutRequest } from '../../../../contracts/checkout';
import type { Refusal } from '../../../../contracts/health';
import { minorDigits, toDecimal } from '../../../../contracts/money';
import { readAmount } from '../../../../contracts/typed-amount';
import type { Visit } from '../../config/schema';
import type { Configuration } from '../../config/started';
import { seatsOf } from '../../domain/cart';
import { clientOf } from '../../domain/client-address';
import { invalidField, refusal, StatusError, tooMany } from '../../errors';
import type { Log } from '../../host/app';
import type { Metrics } from '../runtime/metrics';
import type { Shared } from '../runtime/shared';
import type { Priced } from './pricing';
import type { CurrentSettings } from '../settings/settings';

const LOG_EVERY_MS = 10_000;
const WAYS_BACK = ['returnUrl', 'cancelUrl'] as const;

type Expecting = Pick<CheckoutRequest, 'expected'>;
export type WaysBack = Record<(typeof WAYS_BACK)[number], string | null>;

export function checkWaysBack(request: WaysBack, current: CurrentSettings): void {
  const returnOrigins = current.returnOrigins?.split(' ') ?? [];
  if (current.frontendUrl) returnOrigins.push(new URL(current.frontendUrl).origin);
  for (const field of WAYS_BACK) {
    const address = request[field];
    if (!address || returnOrigins.includes(new URL(address).origin)) continue;
    throw invalidField(
      field,
      "This is not on the site's list of return addresses. Add it under Settings → Pay Now → Shop.",
    );
  }
}

function checkExpected({ expected }: Expecting, { cart, amount }: Priced): void {
  const { currency } = amount;
  const changed = (field: string) => refusal(field, 'refused.totalChanged', { amount });
  if ((expected?.currency ?? currency) !== currency) throw changed('expected.currency');
  if (expected?.amount !== undefined) {
    const reading = readAmount(expected.amount, {
      currency,
      decimals: minorDigits(currency),
      mayBeZero: true,
    });
    const stated = 'money' in reading ? reading.money : null;
    if (stated?.minor !== amount.minor) throw changed('expected.amount');
  }
  if (expected?.seats !== undefined && expected.seats !== seatsOf(cart)) {
    throw invalidField('expected.seats', `The number of seats is now ${seatsOf(cart)}.`);
  }
}

interface Needs {
  config: Configuration;
  log: Log;
  shared: Shared;
  metrics: Metrics;
}

/** What stands between a visitor and a provider. */
export function createGuards({ config, log, shared, metrics }: Needs) {
  const { checkoutLimit, checkoutGuard, minTotal, maxTotal } = config;
  const limitCheckouts = checkoutLimit && shared.rateLimit('checkout', checkoutLimit);

  const loggedAt = new Map<Refusal, number>();

  function checkBounds({ amount: { minor, currency } }: Priced): void {
    const [least, most] = [minTotal, maxTotal].map(
      (bounds) => bounds?.[currency] ?? bounds?.default,
    );
    const total = Number(toDecimal({ minor, currency }));
    if (least && minor > 0 && total < Number(least))
      throw refusal('items', 'refused.totalTooLow', { amount: `${least} ${currency}` });
    if (most && total > Number(most))
      throw refusal('items', 'refused.totalTooHigh', { amount: `${most} ${currency}` });
  }

  // The reason alone: neither the address nor anything that the visitor sent.
  function note(reason: Refusal): void {
    metrics.count(`refused.${reason}`);
    if (Date.now() - (loggedAt.get(reason) ?? 0) < LOG_EVERY_MS) return;
    loggedAt.set(reason, Date.now());
    log.info(`A checkout was refused: ${reason}`);
  }

  return {
    note,

    /** The rate limit, the honeypot and the site's hook. False when the visitor is to get a decoy. */
    async admit(visit: Visit): Promise<boolean> {
      const wait = limitCheckouts && (await limitCheckouts(clientOf(visit.ip)));
      if (wait) {
        note('rate_limit');
        throw tooMany(wait);
      }
      if (visit.body._hp) {
        note('honeypot');
        return false;
      }
      const verdict = await checkoutGuard?.(visit);
      if (verdict === undefined || verdict === true) return true;
      note('guard');
      const message =
        typeof verdict === 'string' && verdict ? verdict : 'This checkout was refused.';
      throw new StatusError(403, 'ForbiddenError', message);
    },

    /** Runs a step, and counts a refusal when it throws a 400. */
    async counting<Result>(reason: Refusal, step: () => Result | Promise<Result>): Promise<Result> {
      try {
        return await step();
      } catch (error) {
        if (error instanceof Error && error.name === 'ValidationError') note(reason);
        throw error;
      }
    },

    /** The site's bounds, what the visitor was shown, and where they ask to be sent back to. */
    check(request: Expecting & WaysBack, priced: Priced, current: CurrentSettings): void {
      checkBounds(priced);
      checkExpected(request, priced);
      checkWaysBack(request, current);
    },
  };
}

export type Guards = ReturnType<typeof createGuards>;
