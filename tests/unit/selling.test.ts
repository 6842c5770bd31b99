import fc from 'fast-check';

import { customer } from '../../contracts/people';
import { addMonths, joinTime } from '../../server/src/domain/paid-time';
import { totalOf } from '../../server/src/domain/cart';
import { clientOf } from '../../server/src/domain/client-address';
import { orderBody } from '../../server/src/providers/paypal/order-body';
import { readOrderRequest } from '../../simulator/paypal/order-request';

const date = fc.date({
  min: new Date('2000-01-01'),
  max: new Date('2100-01-01'),
  noInvalidDate: true,
});
const months = fc.integer({ min: 1, max: 120 });

test.each([
  ['2027-01-31', 1, '2027-02-28'],
  ['2028-01-31', 1, '2028-02-29'],
  ['2028-02-29', 12, '2029-02-28'],
  ['2026-12-18', 2, '2027-02-18'],
])('%s plus %i months is %s', (from, count, to) => {
  expect(addMonths(new Date(`${from}T10:30Z`), count)).toEqual(new Date(`${to}T10:30Z`));
});

test("adding months keeps the time and the day, or else takes the month's last", () => {
  fc.assert(
    fc.property(date, months, (from, count) => {
      const to = addMonths(from, count);
      const index = (d: Date) => d.getUTCFullYear() * 12 + d.getUTCMonth();
      const isLast = new Date(+to + 86_400_000).getUTCDate() === 1;
      expect([index(to) - index(from), +to % 86_400_000]).toEqual([count, +from % 86_400_000]);
      expect(
        to.getUTCDate() === from.getUTCDate() || (isLast && to.getUTCDate() < from.getUTCDate()),
      ).toBe(true);
    }),
  );
});

describe('terms', () => {
  const term = (paidAt: Date, count: number) =>
    ({
      kind: 'term',
      startsAt: null,
      endsAt: null,
      productId: 'a',
      product: 'a',
      tier: null,
      rank: 0,
      seats: null,
      paidAt,
      months: count,
    }) as const;

  test('bought together run as long as one of their sum', () => {
    fc.assert(
      fc.property(date, fc.array(months, { minLength: 1 }), (paidAt, counts) => {
        const [{ until }] = joinTime(counts.map((count) => term(paidAt, count)));
        expect(until).toEqual(
          addMonths(
            paidAt,
            counts.reduce((a, b) => a + b),
          ),
        );
      }),
    );
  });

  test('end at the same time in any order, and never before the last one alone would', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(date, months), { minLength: 1 }), (bought) => {
        const terms = bought.map(([paidAt, count]) => term(paidAt, count));
        const [{ until }] = joinTime(terms);
        expect(joinTime(terms.toReversed())[0].until).toEqual(until);
        // A run that began on the 31st can lose up to three days to a shorter month.
        for (const each of terms)
          expect(+until).toBeGreaterThanOrEqual(
            +addMonths(each.paidAt, each.months) - 3 * 86_400_000,
          );
      }),
    );
  });
});

test("any cart's parts add up by the simulator's own arithmetic", () => {
  const part = fc.nat(1e9);
  const line = fc.record({
    name: fc.string({ unit: 'binary', maxLength: 300 }),
    quantity: fc.integer({ min: 1, max: 999 }),
    unitMinor: part,
  });
  const carts = fc.record({
    lines: fc.array(line, { minLength: 1 }),
    taxMinor: part,
    shippingMinor: part,
    discountMinor: part,
  });
  fc.assert(
    fc.property(carts, fc.constantFrom('USD', 'JPY'), (cart: any, currency) => {
      fc.pre(totalOf(cart) > 0);
      const amount = { minor: totalOf(cart), currency };
      const body = orderBody({ paymentId: 'p', amount, cart } as any);
      expect(readOrderRequest(JSON.stringify(body)).unit.items).toHaveLength(cart.lines.length);
    }),
  );
});

test.each([
  ['name', ["Siobhán O'Connor-Ní Bhriain", '山田 太郎', 'محمد‌رضا', 'X Æ A-12, Jr.', 'Ö', ' Ng ']],
  [
    'email',
    [
      "o'brien+shop@Example.CO.UK",
      ' a@b.io ',
      'jörg@müller.example',
      '用户@例子.公司',
      '\u200ba@b.io',
    ],
  ],
  [
    'phone',
    [
      '+49 (0)30 / 123 456-78',
      '(555) 010.9999 ext. 12',
      '\u202a+1 555‑0100\u202c',
      '٠١٢٣٤٥٦٧٨٩',
      '０３－１２３４－５６７８',
    ],
  ],
])('a %s as people write it passes', (field, values) => {
  expect(values.filter((value) => !customer().safeParse({ [field]: value }).success)).toEqual([]);
});

test.each([
  ['203.0.113.9', '203.0.113.9'],
  ['203.0.113.9:4711', '203.0.113.9'],
  ['::ffff:203.0.113.9', '203.0.113.9'],
  ['[2001:DB8:0:1:a:b:c:d]:443', '2001:db8:0:1::/64'],
  ['nonsense', 'unknown'],
])('the client at %s is %s', (address, counted) => {
  expect(clientOf(address)).toBe(counted);
});
