import { z } from 'zod';

import { unprocessable } from './errors';

// The simulator keeps its own arithmetic, so that a mistake in the plugin's cannot cancel out.
const CURRENCIES =
  'AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD HUF ILS JPY MXN MYR NOK NZD PHP PLN SEK SGD THB TWD USD';
const isWholeOnly = (currency: string): boolean => ['HUF', 'JPY', 'TWD'].includes(currency);

export const amountSchema = z.object({
  currency_code: z.string().length(3),
  value: z
    .string()
    .max(32)
    .regex(/^-?(\d+|\d*\.\d+)$/),
});
export type Amount = z.infer<typeof amountSchema>;

/** Hundredths of the currency's unit. Refuses what PayPal refuses. */
export function cents({ currency_code: currency, value }: Amount): bigint {
  if (!CURRENCIES.split(' ').includes(currency)) {
    throw unprocessable('INVALID_CURRENCY_CODE', `${currency} is not a supported currency.`);
  }
  const [whole = '', fraction = ''] = value.split('.');
  if (fraction && isWholeOnly(currency)) {
    throw unprocessable('DECIMALS_NOT_SUPPORTED', `${currency} takes no decimals.`);
  }
  if (fraction.length > 2) throw unprocessable('DECIMAL_PRECISION', 'At most two decimals.');
  return BigInt(whole + fraction.padEnd(2, '0'));
}

export function positiveCents(amount: Amount): bigint {
  const value = cents(amount);
  if (value <= 0n) throw unprocessable('CANNOT_BE_ZERO_OR_NEGATIVE', 'Must be more than zero.');
  return value;
}

export function amountOf(value: bigint, currency: string): Amount {
  const fraction = isWholeOnly(currency) ? '' : `.${String(value % 100n).padStart(2, '0')}`;
  return { currency_code: currency, value: `${value / 100n}${fraction}` };
}

/** A made-up tariff: 3% plus 0.30, and never more than the amount. */
export function feeOn(gross: Amount): { fee: Amount; net: Amount } {
  const { currency_code: currency } = gross;
  const total = cents(gross);
  const tariff = (total * 3n) / 100n + 30n;
  const fee = amountOf(tariff < total ? tariff : total, currency);
  return { fee, net: amountOf(total - cents(fee), currency) };
}
