// Carts and rules of every shape, for property tests.
import fc from 'fast-check';

import type { Line } from '../../server/src/domain/cart';
import type { Rules } from '../../server/src/domain/totals';

/** With 0, 2 and 3 decimals, and the least that both providers can charge in each. */
export const STEPS = { JPY: 1, EUR: 1, HUF: 100, KWD: 10 };

const percent = fc.oneof(
  fc.constantFrom('19', '7', '5.5', '9.975', '100', '0'),
  fc.integer({ min: 1, max: 1e6 }).map((n) => String(n / 1e4)),
);
const maybe = <Value>(value: fc.Arbitrary<Value>) => fc.option(value, { nil: undefined, freq: 3 });
const product = (id: string) => ({
  id,
  slug: id,
  tier: null,
  rank: 0,
  seats: null,
  months: null,
  isStocked: false,
});

export const pricings = (most = 1e9) =>
  fc.constantFrom(...Object.entries(STEPS)).chain(([currency, step]) => {
    const minor = fc.oneof(fc.nat(3000), fc.nat(most / step)).map((units) => units * step);
    const money = minor.map((each) => ({ minor: each, currency }));
    const line = fc.record({
      name: fc.constant('Thing'),
      sku: fc.constant(null),
      quantity: fc.integer({ min: 1, max: 20 }),
      unitMinor: minor,
      needsShipping: fc.boolean(),
      product: fc.constantFrom('a', 'b', 'c').map(product),
      taxCategory: maybe(fc.constantFrom('books', 'food')),
    });
    const rate = (category: string | null) =>
      maybe(
        percent.map((each) => ({
          country: 'DE',
          region: null,
          category,
          name: 'VAT',
          percent: each,
        })),
      );
    return fc.record({
      currency: fc.constant(currency),
      lines: fc.array(line, { minLength: 1, maxLength: 6 }) as fc.Arbitrary<Line[]>,
      rules: fc.record({
        step: fc.constant(step),
        place: fc.constant({ country: 'DE', region: null }),
        pricesIncludeTax: fc.boolean(),
        taxRates: fc
          .tuple(rate(null), rate('books'), rate('food'))
          .map((rates) => rates.flatMap((each) => each ?? [])),
        shipping: maybe(
          fc.record({ countries: fc.constant(['DE']), money, freeAboveMinor: fc.option(minor) }),
        ),
        discount: maybe(
          fc.record({
            code: fc.constant({ id: 'id', code: 'CODE', isLimited: false }),
            off: fc.oneof(fc.record({ percent }), money),
            productIds: fc.subarray(['a', 'b']),
          }),
        ),
      }) as fc.Arbitrary<Rules>,
    });
  });
