import fc from 'fast-check';

import { fromDecimal, toDecimal } from '../../contracts/money';
import { readAmount } from '../../contracts/typed-amount';

const read = (text: string | number, currency = 'USD') => {
  const decimals = ['JPY', 'HUF'].includes(currency) ? 0 : 2;
  const reading = readAmount(text, { currency, decimals });
  return 'money' in reading ? toDecimal(reading.money) : reading.problem;
};

test.each([
  ['12,50', '12.50'],
  ['12.50', '12.50'],
  ['12.5', '12.50'],
  ['1.234,50', '1234.50'],
  ['1,234.50', '1234.50'],
  ['1 234,50', '1234.50'],
  ['1\u202f234,50', '1234.50'],
  ['1’234.50', '1234.50'],
  ['1,23,456.70', '123456.70'],
  ['1,234,567', '1234567.00'],
  ['1 234', '1234.00'],
  [' $5 ', '5.00'],
  ['$.50', '0.50'],
  ['US$ 5', '5.00'],
  ['5 usd', '5.00'],
  ['5,-', '5.00'],
  ['5.', '5.00'],
  [',5', '0.50'],
  ['007', '7.00'],
  ['１２．５０', '12.50'],
  ['١٢٫٥٠', '12.50'],
  ['12.5000', '12.50'],
  [19.99, '19.99'],
  ['1,234', 'ambiguous'],
  ['1.000', 'ambiguous'],
  ['0.125', 'tooPrecise'],
  [1.234, 'tooPrecise'],
  [0.1 + 0.2, 'tooPrecise'],
  ['€5', 'otherCurrency'],
  ['5 EUR', 'otherCurrency'],
  ['0', 'notPositive'],
  ['-5', 'notPositive'],
  ['$-5', 'notPositive'],
  ['  ', 'empty'],
  ['1e3', 'unreadable'],
  ['5k', 'unreadable'],
  ['12 50', 'unreadable'],
  ['1.2.3', 'unreadable'],
  ['1,234,50', 'unreadable'],
  ['5²', 'unreadable'],
  ['1'.repeat(13), 'tooLarge'],
  ['1'.repeat(100), 'unreadable'],
])('%j in dollars is read as %s', (typed, expected) => {
  expect(read(typed)).toBe(expected);
});

test.each([
  ['¥1,000', 'JPY', '1000'],
  ['1000円', 'JPY', '1000'],
  ['100.000', 'JPY', 'ambiguous'],
  ['100.50', 'JPY', 'wholeOnly'],
  ['1 500 Ft', 'HUF', '1500'],
  ['1500.00', 'HUF', '1500'],
  ['1500,50', 'HUF', 'wholeOnly'],
  ['12,50 €', 'EUR', '12.50'],
  ['Fr. 5.–', 'CHF', '5.00'],
  ['kr.50', 'DKK', '50.00'],
  ['R$ 1.234,50', 'BRL', '1234.50'],
])('%j in %s is read as %s', (typed, currency, expected) => {
  expect(read(typed, currency)).toBe(expected);
});

const minor = fc.integer({ min: 1, max: 99_999_999_999_999 });

test('an amount as any locale prints it is read back exactly', () => {
  const locale = fc.constantFrom(
    'en-US',
    'de-DE',
    'de-CH',
    'fr-FR',
    'en-IN',
    'sv-SE',
    'ar-EG',
    'pt-BR',
  );
  fc.assert(
    fc.property(minor, locale, (cents, name) => {
      const decimal = toDecimal({ minor: cents, currency: 'EUR' });
      const printed = new Intl.NumberFormat(name, { style: 'currency', currency: 'EUR' });
      expect(read(printed.format(decimal as any), 'EUR')).toBe(decimal);
    }),
  );
});

test('minor units survive the trip through a decimal string', () => {
  fc.assert(
    fc.property(minor, fc.constantFrom('USD', 'JPY', 'HUF', 'KWD'), (units, currency) => {
      const money = { minor: units, currency };
      expect(fromDecimal(toDecimal(money), currency)).toEqual(money);
    }),
  );
});

test('whatever is typed, a reading keeps every significant digit or is refused', () => {
  const significant = (text: string) => text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."0112359.,' -$e") }), (typed) => {
      const result = read(typed);
      if (/^\d/.test(result)) expect(significant(result)).toBe(significant(typed));
    }),
    { numRuns: 5000 },
  );
});

test('a provider figure that minor units cannot hold is not rounded', () => {
  expect(fromDecimal('5.0', 'USD')).toEqual({ minor: 500, currency: 'USD' });
  expect(['5.001', '', '.', '1e2', '9'.repeat(20)].map((v) => fromDecimal(v, 'USD'))).toEqual(
    Array(5).fill(null),
  );
});
