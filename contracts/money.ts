/** An exact amount: an integer of the currency's ISO 4217 minor unit, whoever charges it. */
export interface Money {
  minor: number;
  currency: string;
}

/** Twelve digits before the decimal point keep every amount a safe integer. */
export const MAX_WHOLE_DIGITS = 12;

const NO_MINOR_UNIT = new Set(
  'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF'.split(' '),
);
const THOUSANDTHS = new Set('BHD IQD JOD KWD LYD OMR TND'.split(' '));

// These have a minor unit on paper, but prices are written, and PayPal takes them, without it.
const WRITTEN_WHOLE = new Set(['HUF', 'TWD']);

export function minorDigits(currency: string): number {
  if (NO_MINOR_UNIT.has(currency)) return 0;
  return THOUSANDTHS.has(currency) ? 3 : 2;
}

export function toDecimal({ minor, currency }: Money): string {
  const digits = minorDigits(currency);
  const text = String(Math.abs(minor)).padStart(digits + 1, '0');
  const whole = `${minor < 0 ? '-' : ''}${text.slice(0, text.length - digits)}`;
  const fraction = text.slice(text.length - digits);
  const omitFraction = digits === 0 || (WRITTEN_WHOLE.has(currency) && Number(fraction) === 0);
  return omitFraction ? whole : `${whole}.${fraction}`;
}

/** Reads a machine-written decimal such as `5.0`. Null when minor units cannot hold it exactly. */
export function fromDecimal(decimal: string, currency: string): Money | null {
  const match = /^(-?)(\d{0,32})(?:\.(\d{1,32}))?$/.exec(decimal);
  if (!match) return null;
  const [, sign, whole = '', fraction = ''] = match;
  const digits = minorDigits(currency);
  if (whole + fraction === '' || /[1-9]/.test(fraction.slice(digits))) return null;
  const minor = Number(whole + fraction.slice(0, digits).padEnd(digits, '0'));
  if (!Number.isSafeInteger(minor)) return null;
  return { minor: sign && minor ? -minor : minor, currency };
}

export const sameMoney = (a: Money, b: Money): boolean =>
  a.minor === b.minor && a.currency === b.currency;
