import { toDecimal } from '../../../contracts/money';
import type { CurrencyRevenue, Revenue } from '../../../contracts/overview';
import { DAY_MS } from './time';

/** The movements of one type and currency on one day. `day` is its midnight, read as UTC. */
export interface DaySum {
  day: number;
  currency: string;
  type: string;
  count: number;
  amountMinor: number;
  feeMinor: number;
}

function revenueOf(sums: DaySum[], currency: string): Revenue {
  let [gross, fees, refunds] = [0, 0, 0];
  for (const { type, amountMinor, feeMinor } of sums) {
    if (type === 'capture') gross += amountMinor;
    else refunds += amountMinor;
    fees += type === 'capture' ? feeMinor : -feeMinor;
  }
  const decimal = (minor: number) => toDecimal({ minor, currency });
  return {
    gross: decimal(gross),
    fees: decimal(fees),
    refunds: decimal(refunds),
    net: decimal(gross - fees - refunds),
  };
}

export function revenueByCurrency(
  sums: DaySum[],
  firstDay: number,
  days: number,
): CurrencyRevenue[] {
  const of = (currency: string) => sums.filter((sum) => sum.currency === currency);
  const countOf = (currency: string) => of(currency).reduce((total, { count }) => total + count, 0);
  return [...new Set(sums.map(({ currency }) => currency))]
    .sort((a, b) => countOf(b) - countOf(a) || a.localeCompare(b))
    .map((currency) => {
      const own = of(currency);
      return {
        currency,
        ...revenueOf(own, currency),
        days: Array.from({ length: days }, (_, index) => {
          const day = firstDay + index * DAY_MS;
          const revenue = revenueOf(
            own.filter((sum) => sum.day === day),
            currency,
          );
          return { day: new Date(day).toISOString().slice(0, 10), ...revenue };
        }),
      };
    });
}
