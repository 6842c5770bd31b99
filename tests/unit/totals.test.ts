import fc from 'fast-check';

import { readCountry } from '../../contracts/countries';
import { discountFields, shippingRateFields, taxRateFields } from '../../contracts/price-rules';
import { subtotalOf, totalOf, type Line } from '../../server/src/domain/cart';
import { nextDocument, type Owed } from '../../server/src/domain/documents';
import { newMovement } from '../../server/src/domain/movement';
import { taxRateFor } from '../../server/src/domain/price-rules';
import { spread, sum } from '../../server/src/domain/shares';
import { combined, grossOf, taxIn, taxOfMovements } from '../../server/src/domain/tax-shares';
import { priceCart } from '../../server/src/domain/totals';
import { en } from '../../server/src/languages/en';
import { BUILT_IN, placeholdersIn, wordsFor } from '../../server/src/languages/words';
import { pricings } from '../support/carts';

const line = (unitMinor: number, more = {}): Line => ({
  name: 'Thing',
  quantity: 1,
  unitMinor,
  sku: null,
  needsShipping: false,
  ...more,
});
const place = { country: 'DE', region: null };
const vat = (percent: string, more = {}) => ({
  ...place,
  category: null,
  name: 'VAT',
  percent,
  ...more,
});
const off = (percent: string) => ({
  off: { percent },
  productIds: [],
  code: { id: 'a', code: 'A', isLimited: false },
});

test('3 × 19.99 with 10% off and 19% on top is 64.22', () => {
  const cart = priceCart([line(1999, { quantity: 3 })], {
    step: 1,
    place,
    discount: off('10'),
    taxRates: [vat('19')],
  });
  expect([subtotalOf(cart), cart.discountMinor, cart.taxMinor, totalOf(cart)]).toEqual([
    5997, 600, 1025, 6422,
  ]);
});

test('a half is rounded up, once for the discount and once for a rate', () => {
  const lines = [line(5), line(5), line(5)];
  expect(
    priceCart(lines, { step: 1, discount: off('10') }).lines.map((each) => each.discountMinor),
  ).toEqual([1, 1, 0]);
  expect(priceCart(lines, { step: 1, place, taxRates: [vat('10')] }).taxMinor).toBe(2);
  // 1.005 is less than that as a float.
  expect(priceCart([line(10_050)], { step: 1, discount: off('1') }).discountMinor).toBe(101);
});

test('tax inside prices leaves the total alone, and shipping has the rate of what it carries', () => {
  const lines = [line(1070, { needsShipping: true, taxCategory: 'Books' }), line(1190)];
  const shipping = {
    countries: ['DE'],
    money: { minor: 535, currency: 'EUR' },
    freeAboveMinor: 2261,
  };
  const rules = {
    step: 1,
    place,
    shipping,
    pricesIncludeTax: true,
    taxRates: [vat('19'), vat('7', { category: 'books' })],
  };
  const cart = priceCart(lines, rules);
  expect([totalOf(cart), cart.taxes]).toMatchObject([
    2795,
    [
      { percent: '7', netMinor: 1500, taxMinor: 105 },
      { percent: '19', netMinor: 1000, taxMinor: 190 },
    ],
  ]);
  expect(priceCart([...lines, line(1)], rules).shippingMinor).toBe(0);
  expect(priceCart([...lines, line(1)], { ...rules, discount: off('1') }).shippingMinor).toBe(535);
});

test("a region's rate comes before its country's, and a category's before the general one", () => {
  const rates = [
    vat('21'),
    vat('4', { category: 'books' }),
    vat('7', { region: 'CN' }),
    vat('0', { region: 'CN', category: 'food' }),
  ];
  const percentOf = (region: string | null, taxCategory?: string) =>
    taxRateFor(rates, { ...place, region }, line(1, { taxCategory }))?.percent;
  expect([
    percentOf(null),
    percentOf('M', 'books'),
    percentOf('CN', 'books'),
    percentOf('CN', 'food'),
  ]).toEqual(['21', '4', '7', '0']);
  expect(taxRateFor(rates, { country: 'FR', region: 'CN' }, line(1))).toBeUndefined();
});

test('the parts of any cart add up, none is negative, and each can be charged', () => {
  fc.assert(
    fc.property(pricings(), ({ lines, rules }) => {
      const cart = priceCart(lines, rules);
      const { discountMinor, shippingMinor, taxMinor, taxes } = cart;
      const shares = (field: 'discountMinor' | 'taxMinor') =>
        cart.lines.map((each) => each[field] ?? 0);
      expect([sum(shares('discountMinor')), sum(shares('taxMinor'))]).toEqual([
        discountMinor,
        taxMinor,
      ]);
      if (taxes) expect([sum(taxes.map(grossOf)), taxIn(taxes)]).toEqual([totalOf(cart), taxMinor]);
      const whole = [discountMinor, shippingMinor, taxMinor, totalOf(cart)];
      const left = cart.lines.map(
        (each) => each.unitMinor * each.quantity - (each.discountMinor ?? 0),
      );
      const all = [
        ...whole,
        ...left,
        ...shares('taxMinor'),
        ...shares('discountMinor'),
        ...(taxes ?? []).map((each) => each.netMinor),
      ];
      expect(all.filter((each) => each < 0 || !Number.isSafeInteger(each))).toEqual([]);
      expect(whole.filter((each) => each % rules.step)).toEqual([]);
      for (const { percent, netMinor, taxMinor: tax } of taxes ?? [])
        expect(Math.abs(tax - (netMinor * Number(percent)) / 100)).toBeLessThanOrEqual(
          rules.step * (rules.pricesIncludeTax ? 1 : 0.5) + 1e-4,
        );
    }),
    { numRuns: 1000 },
  );
});

const movement = (type: 'capture' | 'refund', minor: number, currency: string, index: number) => ({
  ...newMovement(type, { minor, currency }, 0),
  ...{ state: 'completed' as const, documentId: `${type}${index}`, paymentId: 'p' },
});

test('refunds in any number of parts return exactly the tax that was charged, rate by rate, as do their credit notes', () => {
  const weights = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(pricings(), weights, weights, ({ lines, rules, currency }, taken, returned) => {
      const cart = priceCart(lines, rules);
      fc.pre(totalOf(cart) > 0);
      const parts = (type: 'capture' | 'refund', by: number[]) =>
        spread(totalOf(cart), by)
          .filter(Boolean)
          .map((minor, index) => movement(type, minor, currency, index));
      const refunds = parts('refund', returned);
      const rows = [...parts('capture', taken), ...refunds];
      const { charged, byId } = taxOfMovements({ cart, currency }, rows);
      const shares = refunds.map(({ documentId }) => byId.get(documentId)!);
      expect(shares.map((each) => sum(each.map(grossOf)))).toEqual(
        refunds.map((row) => row.amountMinor),
      );
      expect(shares.flat().filter((each) => each.netMinor < 0 || each.taxMinor < 0)).toEqual([]);
      expect([taxIn(charged), taxIn(shares.flat()), combined(charged, shares.flat(), -1)]).toEqual([
        cart.taxMinor,
        cart.taxMinor,
        [],
      ]);

      const issued: Owed[] = [];
      const payment = { cart, currency, refundedMinor: totalOf(cart) };
      for (let next; (next = nextDocument(payment, rows, issued));) issued.push(next);
      expect(issued.map((each) => each.parts)).toEqual([charged, ...shares]);
    }),
    { numRuns: 500 },
  );
});

test.each([
  ['19', '19'],
  [' 7,50 % ', '7.5'],
  [8.875, '8.875'],
  ['.5', '0.5'],
  ['0', '0'],
  ['100.0', '100'],
])('the percentage %j is %j', (percent, stored) => {
  expect(taxRateFields.parse({ country: 'de', percent }).percent).toBe(stored);
});

test.each(['101', '-5', '1.23456', '1 9', '%', 'ten', '1e1', '1,2,3'])(
  'the percentage %j is refused',
  (percent) => {
    expect(taxRateFields.safeParse({ country: 'DE', percent }).error?.issues).toMatchObject([
      { path: ['percent'] },
    ]);
  },
);

test('countries are read from codes and names, and groups and former ones are none', () => {
  const typed = [
    ' de ',
    'Deutschland',
    'österreich',
    'UK',
    'U.S.A.',
    'United States',
    'EL',
    'Pays-Bas',
  ];
  expect(typed.map(readCountry).join(' ')).toBe('DE DE AT GB US US GR NL');
  expect(['EU', 'DD', 'ZZ', 'Atlantis', ''].flatMap((each) => readCountry(each) ?? [])).toEqual([]);
  expect(
    shippingRateFields.parse({
      countries: 'CH AD, Bosnia and Herzegovina',
      amount: '1',
      currency: 'EUR',
    }).countries,
  ).toEqual(['CH', 'AD', 'BA']);
  for (const countries of [
    'de, at;GB *',
    ['DE', 'Austria', 'United Kingdom', '*'],
    'DE AT UK de\n*',
  ])
    expect(shippingRateFields.parse({ countries, amount: '1', currency: 'EUR' }).countries).toEqual(
      ['DE', 'AT', 'GB', '*'],
    );
});

test('a code is the same in any case, width and spacing', () => {
  for (const code of [' summer-10 ', 'Summer - 10\u200b', 'ＳＵＭＭＥＲ–10'])
    expect(discountFields.parse({ code, percentOff: 10 }).code).toBe('SUMMER-10');
});

test.each([...BUILT_IN])('%s has every phrase, with its placeholders', (_, phrases) => {
  const shapeOf = (all: Record<string, string>) =>
    Object.entries(all).map(([key, phrase]) => [key, placeholdersIn(phrase).sort()]);
  expect(shapeOf(phrases)).toEqual(shapeOf(en));
});

test('money and days are written as the language writes them, exactly', () => {
  const shown = (locale: string) => {
    const { money, day } = wordsFor(locale);
    return [
      money('1234.50', 'EUR'),
      money('999999999999.999', 'KWD'),
      money('990.50', 'HUF'),
      day('2026-03-01T23:00:00Z'),
    ]
      .join(' | ')
      .replace(/\s/g, ' ');
  };
  expect(shown('en-US')).toBe('1,234.50 EUR | 999,999,999,999.999 KWD | 990.50 HUF | 1 March 2026');
  expect(shown('de')).toBe('1.234,50 € | 999.999.999.999,999 KWD | 990,50 HUF | 1. März 2026');
});
