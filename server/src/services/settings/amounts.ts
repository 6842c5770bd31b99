import { minorDigits, toDecimal, type Money } from '../../../../contracts/money';
import { PROVIDERS, type ProviderId } from '../../../../contracts/plugin';
import { describeAmountProblem, readAmount } from '../../../../contracts/typed-amount';
import { invalidField, refusal } from '../../errors';
import type { Providers } from './providers';

const CURRENCIES_NAMED = 30;

type Typed = string | number;
type Fields = { amount: string; currency: string };

/** The least amount that has no more decimals than any of these, in minor units. */
const stepFor = (currency: string, decimals: number[]): number =>
  10 ** (minorDigits(currency) - Math.min(...decimals, minorDigits(currency)));

/** What a provider can charge. Each check throws a 400 that names the field. */
export function createAmounts({ providers: { get } }: { providers: Providers }) {
  /** Chargeable decimals by currency, with any of these providers. */
  function currenciesOf(ids: readonly ProviderId[]): Record<string, number> {
    const all = ids.flatMap((id) => Object.entries(get(id).currencies));
    return Object.fromEntries(all.sort(([a, few], [b, many]) => a.localeCompare(b) || few - many));
  }

  /** The exact amount, under the rules of one provider or of the most exact among several. */
  function read(
    providers: ProviderId | readonly ProviderId[],
    { amount, ...rule }: { amount: Typed; currency: string; mayBeZero?: boolean },
    fields: Fields = { amount: 'amount', currency: 'currency' },
  ): Money {
    const ids = [providers].flat();
    const decimals = Math.max(...ids.map((id) => get(id).currencies[rule.currency] ?? -1));
    if (decimals < 0) {
      const known = Object.keys(currenciesOf(ids));
      const advice = known.length > CURRENCIES_NAMED ? '' : ` Use one of: ${known.join(', ')}.`;
      const names = ids.map((id) => get(id).name).join(' and ');
      throw invalidField(fields.currency, `${names} cannot charge ${rule.currency}.${advice}`);
    }
    const reading = readAmount(amount, { ...rule, decimals });
    if ('money' in reading) return reading.money;
    throw invalidField(
      fields.amount,
      describeAmountProblem(reading.problem, { ...rule, decimals }),
    );
  }

  return {
    read,
    currenciesOf,

    /** Like `read`, but zero and nothing are allowed. */
    minorOrZero: (
      id: ProviderId,
      amount: Typed | null | undefined,
      currency: string,
      fields: Fields,
    ) => read(id, { amount: amount ?? 0, currency, mayBeZero: true }, fields).minor,

    /** The typed amount in the currency of `whole`, or `whole` when none is given. */
    partOf: (id: ProviderId, whole: Money, amount: Typed | null | undefined): Money =>
      amount === null || amount === undefined
        ? whole
        : read(id, { amount, currency: whole.currency }),

    /** The least that every provider can charge in a currency, so that a total is the same at each. */
    stepOf: (currency: string): number =>
      stepFor(
        currency,
        PROVIDERS.flatMap((id) => get(id).currencies[currency] ?? []),
      ),

    checkPrice(id: ProviderId, money: Money, field: string): void {
      const typed = { amount: Number(toDecimal(money)), currency: money.currency, mayBeZero: true };
      read(id, typed, { amount: field, currency: field });
    },

    /** The provider's least for one payment. A large amount is for the provider to refuse. */
    checkTotal(id: ProviderId, { minor, currency }: Money, field: string): void {
      const least = { currency, minor: get(id).leastOf?.(currency) ?? 0 };
      if (minor > 0 && minor < least.minor)
        throw refusal(field, 'refused.providerLeast', { provider: get(id).name, amount: least });
    },

    canCharge(id: ProviderId, { minor, currency }: Money): boolean {
      const decimals = get(id).currencies[currency];
      return decimals !== undefined && minor % stepFor(currency, [decimals]) === 0;
    },
  };
}

export type Amounts = ReturnType<typeof createAmounts>;
