import { fromDecimal, MAX_WHOLE_DIGITS, type Money } from './money';

const MAX_AMOUNT_LENGTH = 40;

export type AmountProblem =
  | 'empty'
  | 'unreadable'
  | 'ambiguous'
  | 'otherCurrency'
  | 'notPositive'
  | 'tooPrecise'
  | 'wholeOnly'
  | 'tooLarge';

export type AmountReading = { money: Money } | { problem: AmountProblem };

/** A currency, and how many decimals the provider can charge in it. */
export interface CurrencyRule {
  currency: string;
  decimals: number;
  mayBeZero?: boolean;
}

// Signs that people write at home but that `Intl` does not give in English.
const LOCAL_SIGNS: Record<string, string[]> = {
  AUD: ['AU$'],
  CAD: ['C$'],
  CHF: ['Fr', 'SFr'],
  CNY: ['元', 'RMB', '￥'],
  EUR: ['Euro', 'Euros'],
  JPY: ['円', '￥'],
  SGD: ['S$'],
  USD: ['US$'],
};

function signsOf(currency: string): string[] {
  const fromIntl = (['symbol', 'narrowSymbol'] as const).map(
    (currencyDisplay) =>
      new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay })
        .formatToParts(1)
        .find((part) => part.type === 'currency')?.value ?? currency,
  );
  return [currency, ...fromIntl, ...(LOCAL_SIGNS[currency] ?? [])].map((s) => s.toLowerCase());
}

// The zero of each digit block: Arabic-Indic, Persian, Devanagari, full-width.
const ZEROS = [0x660, 0x6f0, 0x966, 0xff10];

function toPlainCharacters(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .replace(/[٠-٩۰-۹०-९０-９]/g, (digit) => {
      const code = digit.charCodeAt(0);
      return String(code - (ZEROS.findLast((zero) => zero <= code) ?? 0));
    })
    .replace(/[．٫]/g, '.')
    .replace(/，/g, ',')
    .replace(/[\s'’٬]+/g, ' ')
    .trim();
}

// 1,234,567 or the Indian 12,34,567, with one kind of separator throughout.
const GROUPED = /^[1-9](?:\d{0,2}([., ])\d{3}(?:\1\d{3})*|\d?(?:,\d{2})+,\d{3})$/;

/** Turns digits and separators into a plain decimal, whatever the writer's locale. */
function toPlainDecimal(figure: string, decimals: number): { decimal: string } | AmountProblem {
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(figure)) {
    // Nobody writes decimals of a yen with a comma, but a program may send "100.000".
    const isGrouping = decimals === 0 && figure.includes(',');
    return isGrouping ? { decimal: figure.replace(',', '') } : 'ambiguous';
  }
  if (GROUPED.test(figure)) return { decimal: figure.replace(/\D/g, '') };
  const [, whole = '', mark, fraction] = /^(.*?)(?:([.,])(\d*))?$/.exec(figure) ?? [];
  const wellGrouped = GROUPED.test(whole) && !(mark && whole.includes(mark));
  if (!/^\d*$/.test(whole) && !wellGrouped) return 'unreadable';
  return { decimal: `${whole.replace(/\D/g, '') || '0'}.${fraction || '0'}` };
}

function checkDecimal(
  decimal: string,
  { currency, decimals, mayBeZero }: CurrencyRule,
): AmountReading {
  const [whole = '', fraction = ''] = decimal.split('.');
  if (whole.replace(/^0+/, '').length > MAX_WHOLE_DIGITS) return { problem: 'tooLarge' };
  if (/[1-9]/.test(fraction.slice(decimals))) {
    return { problem: decimals === 0 ? 'wholeOnly' : 'tooPrecise' };
  }
  const money = fromDecimal(decimal, currency);
  if (!money) return { problem: 'unreadable' };
  return money.minor > 0 || mayBeZero ? { money } : { problem: 'notPositive' };
}

/**
 * Reads an amount as a person typed it. The result never depends on the browser's or the server's
 * locale, and nothing is rounded or guessed.
 */
export function readAmount(input: string | number, rule: CurrencyRule): AmountReading {
  if (typeof input === 'number') {
    if (input < 0) return { problem: 'notPositive' };
    return /e/.test(String(input)) ? { problem: 'unreadable' } : checkDecimal(String(input), rule);
  }
  if (input.length > MAX_AMOUNT_LENGTH) return { problem: 'unreadable' };
  const text = toPlainCharacters(input);
  if (text === '') return { problem: 'empty' };
  if (/^\D*[-−–]\D*\d/.test(text)) return { problem: 'notPositive' };

  // An optional sign on either side of the figure; "5,-" and "5.–" mean five.
  const parts =
    /^(?:([\p{L}\p{Sc}]+)(?:\.(?= )|(?<=\p{L}r)\.)? ?)?([.,]?\d(?:[\d., ]*\d)?)(?:[.,][-–]{0,2})?(?: ?([\p{L}\p{Sc}]+)\.?)?$/u.exec(
      text,
    );
  if (!parts?.[2]) return { problem: 'unreadable' };
  const signs = [parts[1], parts[3]].filter((sign) => sign !== undefined);
  const foreign = signs.find((sign) => !signsOf(rule.currency).includes(sign.toLowerCase()));
  if (foreign) {
    return { problem: /\p{Sc}|^[A-Z]{3}$/u.test(foreign) ? 'otherCurrency' : 'unreadable' };
  }
  const plain = toPlainDecimal(parts[2], rule.decimals);
  return typeof plain === 'string' ? { problem: plain } : checkDecimal(plain.decimal, rule);
}

export function describeAmountProblem(problem: AmountProblem, rule: CurrencyRule): string {
  const messages: Record<AmountProblem, string> = {
    empty: 'Enter an amount.',
    unreadable: 'This is not an amount. Write it like 12.50 or 12,50.',
    ambiguous:
      'This amount is ambiguous: its separator could mark thousands or decimals. Write it like 1234 or 1.23.',
    otherCurrency: `This amount names another currency than ${rule.currency}.`,
    notPositive: 'The amount must be more than zero.',
    tooPrecise: `${rule.currency} is charged with at most ${rule.decimals} decimals, and amounts are never rounded.`,
    wholeOnly: `${rule.currency} is charged in whole amounts, without decimals.`,
    tooLarge: `The amount may have at most ${MAX_WHOLE_DIGITS} digits before the decimals.`,
  };
  return messages[problem];
}
