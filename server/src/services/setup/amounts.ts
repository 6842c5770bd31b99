import { toDecimal, type Money } from '../../../../contracts/money';
import type { ProviderId } from '../../../../contracts/plugin';
import { describeAmountProblem, readAmount } from '../../../../contracts/typed-amount';
import { describeMoney } from '../../domain/balance';
import { invalidField } from '../../errors';
import { service, type Context } from '../lookup';

const CURRENCIES_NAMED = 30;

interface Typed {
  amount: string | number;
  currency: string;
  mayBeZero?: boolean;
}

type Fields = { amount: string; currency: string };

/** What a provider can charge. Each throws a 400 that names the field. */
export interface AmountsService {
  /** The exact amount, under the rules of one provider or of the most exact among several. */
  read(providers: ProviderId | readonly ProviderId[], typed: Typed, fields?: Fields): Money;
  /** Like `read`, but zero and nothing are allowed. */
  minorOrZero(
    id: ProviderId,
    typed: { amount: Typed['amount'] | null | undefined; currency: string },
    fields: Fields,
  ): number;
  /** The typed amount in the currency of `whole`, or `whole` when none is given. */
  partOf(id: ProviderId, whole: Money, typed: Typed['amount'] | null | undefined): Money;
  checkPrice(id: ProviderId, money: Money, field: string): void;
  /** The provider's least for one payment. A large amount is for the provider to refuse. */
  checkTotal(id: ProviderId, money: Money, field: string): void;
  /** Chargeable decimals by currency, with any of these providers. */
  currenciesOf(providers: readonly ProviderId[]): Record<string, number>;
  canCharge(id: ProviderId, money: Money): boolean;
}

export function amounts({ strapi }: Context): AmountsService {
  const { get } = service(strapi, 'providers');

  function currenciesOf(ids: readonly ProviderId[]): Record<string, number> {
    const all = ids.flatMap((id) => Object.entries(get(id).currencies));
    return Object.fromEntries(all.sort(([a, few], [b, many]) => a.localeCompare(b) || few - many));
  }

  const read: AmountsService['read'] = (
    providers,
    { amount, ...rule },
    fields = { amount: 'amount', currency: 'currency' },
  ) => {
    const ids = [providers].flat();
    const decimals = Math.max(...ids.map((id) => get(id).currencies[rule.currency] ?? -1));
    if (decimals < 0) {
      const known = Object.keys(currenciesOf(ids));
      const advice = known.length > CURRENCIES_NAMED ? '' : ` Use one of: ${known.join(', ')}.`;
      throw invalidField(
        fields.currency,
        `${ids.map((id) => get(id).name).join(' and ')} cannot charge ${rule.currency}.${advice}`,
      );
    }
    const reading = readAmount(amount, { ...rule, decimals });
    if ('money' in reading) return reading.money;
    throw invalidField(
      fields.amount,
      describeAmountProblem(reading.problem, { ...rule, decimals }),
    );
  };

  return {
    read,
    currenciesOf,
    minorOrZero: (id, { amount, currency }, fields) =>
      read(id, { amount: amount ?? 0, currency, mayBeZero: true }, fields).minor,
    partOf: (id, whole, amount) =>
      amount === null || amount === undefined
        ? whole
        : read(id, { amount, currency: whole.currency }),

    checkPrice(id, money, field) {
      read(
        id,
        { amount: Number(toDecimal(money)), currency: money.currency },
        { amount: field, currency: field },
      );
    },

    checkTotal(id, money, field) {
      const { name, leastOf } = get(id);
      const least = leastOf?.(money.currency) ?? 0;
      if (money.minor < least)
        throw invalidField(
          field,
          `${name} charges at least ${describeMoney({ ...money, minor: least })}.`,
        );
    },

    canCharge(id, money) {
      const { currency } = money;
      const decimals = get(id).currencies[currency];
      return (
        decimals !== undefined &&
        'money' in readAmount(Number(toDecimal(money)), { currency, decimals })
      );
    },
  };
}
