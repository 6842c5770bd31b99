import type { CheckoutRequest } from '../../../../contracts/checkout';
import type { Refusal } from '../../../../contracts/health';
import { minorDigits, toDecimal } from '../../../../contracts/money';
import { readAmount } from '../../../../contracts/typed-amount';
import type { Visit } from '../../config/schema';
import { seatsOf } from '../../domain/cart';
import { clientOf } from '../../domain/client-address';
import { invalidField, StatusError, tooMany } from '../../errors';
import { service, type Context } from '../lookup';
import type { Priced } from './pricing';
import type { Settings } from '../setup/settings';

const LOG_EVERY_MS = 10_000;

// Counted for each record, so that buyers who share an address cannot lock each other out.
const CALLS_PER_RECORD = { count: 10, seconds: 60 };

type Expecting = Pick<CheckoutRequest, 'expected'>;

export interface GuardsService {
  /** The rate limit, the honeypot and the site's hook. False when the visitor is to get a decoy. */
  admit(visit: Visit): Promise<boolean>;
  /** Runs a step, and counts a refusal when it throws a 400. */
  counting<Result>(reason: Refusal, step: () => Result | Promise<Result>): Promise<Result>;
  note(reason: Refusal): void;
  /** The site's bounds, and what the visitor was shown. */
  checkTotal(request: Expecting, priced: Priced): void;
  checkReturnAddresses(addresses: Record<string, string | null>, settings: Settings): void;
  /** Throws a 429 when visitors have caused too many provider calls about one record. */
  allowCall(recordId: string): Promise<void>;
}

function checkExpected({ expected }: Expecting, { cart, amount }: Priced): void {
  const { currency } = amount;
  if (expected?.amount !== undefined) {
    const reading = readAmount(expected.amount, { currency, decimals: minorDigits(currency) });
    const stated = 'money' in reading ? reading.money : null;
    if (stated?.minor !== amount.minor) {
      throw invalidField('expected.amount', `The total is now ${toDecimal(amount)} ${currency}.`);
    }
  }
  if (expected?.seats !== undefined && expected.seats !== seatsOf(cart)) {
    throw invalidField('expected.seats', `The number of seats is now ${seatsOf(cart)}.`);
  }
}

/** What stands between a visitor and a provider. */
export function guards({ strapi }: Context): GuardsService {
  const { checkoutLimit, checkoutGuard, minTotal, maxTotal } = service(strapi, 'configuration');
  const shared = service(strapi, 'shared');
  const metrics = service(strapi, 'metrics');
  const limitCheckouts = checkoutLimit && shared.rateLimit('checkout', checkoutLimit);
  const limitCalls = shared.rateLimit('calls', CALLS_PER_RECORD);
  const loggedAt = new Map<Refusal, number>();

  function checkBounds({ amount: { minor, currency } }: Priced): void {
    const [least, most] = [minTotal, maxTotal].map(
      (bounds) => bounds?.[currency] ?? bounds?.default,
    );
    const total = Number(toDecimal({ minor, currency }));
    if (least && total < Number(least)) {
      throw invalidField('items', `The total must be at least ${least} ${currency}.`);
    }
    if (most && total > Number(most)) {
      throw invalidField('items', `The total may be at most ${most} ${currency}.`);
    }
  }

  // The reason alone: neither the address nor anything that the visitor sent.
  function note(reason: Refusal): void {
    metrics.count(`refused.${reason}`);
    if (Date.now() - (loggedAt.get(reason) ?? 0) < LOG_EVERY_MS) return;
    loggedAt.set(reason, Date.now());
    strapi.log.info(`[pay-now] A checkout was refused: ${reason}`);
  }

  return {
    note,

    async admit(visit) {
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

    async counting(reason, step) {
      try {
        return await step();
      } catch (error) {
        if (error instanceof Error && error.name === 'ValidationError') note(reason);
        throw error;
      }
    },

    checkTotal(request, priced) {
      checkBounds(priced);
      checkExpected(request, priced);
    },

    checkReturnAddresses(addresses, { returnOrigins }) {
      for (const [field, address] of Object.entries(addresses)) {
        if (!address || returnOrigins.includes(new URL(address).origin)) continue;
        throw invalidField(
          field,
          "This is not on the site's list of return addresses. Add it under Settings → Pay Now → Shop.",
        );
      }
    },

    async allowCall(recordId) {
      const wait = await limitCalls(recordId);
      if (wait) throw tooMany(wait);
    },
  };
}
