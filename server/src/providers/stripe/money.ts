import { minorDigits, type Money } from '../../../../contracts/money';

const CODES = (list: string): string[] => list.trim().split(/\s+/);

const NO_DECIMALS = CODES('BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF');
// Whole amounts that Stripe wants in hundredths.
const WHOLE_IN_HUNDREDTHS = CODES('ISK UGX');
// Sent in thousandths, whose last digit must be zero.
const THOUSANDTHS = CODES('BHD JOD KWD OMR TND');
const HUNDREDTHS = CODES(`
  AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BMD BND BOB BRL BSD BWP BYN BZD CAD CDF CHF
  CNY COP CRC CVE CZK DKK DOP DZD EGP ETB EUR FJD FKP GBP GEL GIP GMD GTQ GYD HKD HNL HTG HUF IDR
  ILS INR JMD KES KGS KHR KYD KZT LAK LBP LKR LRD LSL MAD MDL MKD MMK MNT MOP MUR MVR MWK MXN MYR
  MZN NAD NGN NIO NOK NPR NZD PAB PEN PGK PHP PKR PLN QAR RON RSD RUB SAR SBD SCR SEK SGD SHP SLE
  SOS SRD SZL THB TJS TOP TRY TTD TWD TZS UAH USD UYU UZS WST XCD YER ZAR ZMW`);

const decimalsOf = (codes: string[], decimals: number) =>
  codes.map((code) => [code, decimals] as const);

/** Chargeable decimals by currency. */
export const CURRENCIES: Record<string, number> = Object.fromEntries(
  [
    ...decimalsOf([...NO_DECIMALS, ...WHOLE_IN_HUNDREDTHS], 0),
    ...decimalsOf([...HUNDREDTHS, ...THOUSANDTHS], 2),
  ].sort(),
);

// In minor units. In any other currency, Stripe itself checks the converted amount.
const MINIMUMS: Record<string, number> = {
  ...{ AUD: 50, CAD: 50, CHF: 50, EUR: 50, NZD: 50, SGD: 50, USD: 50, GBP: 30, JPY: 50 },
  ...{ CZK: 1500, DKK: 250, HKD: 400, HUF: 17_500, MXN: 1000, NOK: 300, PLN: 200, SEK: 300 },
};

/** How many powers of ten Stripe's unit is smaller than the ISO minor unit. */
function shiftOf(currency: string): number {
  const digits = NO_DECIMALS.includes(currency) ? 0 : THOUSANDTHS.includes(currency) ? 3 : 2;
  return digits - minorDigits(currency);
}

const shifted = (count: number, by: number): number =>
  by < 0 ? count / 10 ** -by : count * 10 ** by;

export const toAmount = ({ minor, currency }: Money): number => shifted(minor, shiftOf(currency));

/** Null when Stripe's figure is missing, or is no whole number of minor units. */
export function toMoney(amount: unknown, code: unknown): Money | null {
  if (typeof amount !== 'number' || typeof code !== 'string' || !/^[a-z]{3}$/i.test(code))
    return null;
  const currency = code.toUpperCase();
  const minor = shifted(amount, -shiftOf(currency));
  return Number.isInteger(amount) && Number.isSafeInteger(minor) ? { minor, currency } : null;
}

// The most depends on the way of paying, so Stripe is the one to refuse a large amount.
export const leastOf = (currency: string): number => MINIMUMS[currency] ?? 1;
