import fc from 'fast-check';

import { holdingsOf } from '../../server/src/domain/access';
import { mergeStatement } from '../../server/src/domain/merge';
import { isDone, isPayback, sumOf } from '../../server/src/domain/movement';
import { statementOf } from '../../server/src/domain/outcome';
import { joinTime } from '../../server/src/domain/paid-time';
import { coveredFrom, coveredUntil } from '../../server/src/domain/periods';
import { addPeriod } from '../../server/src/domain/subscription';

const DAY = 86_400_000;
const START = Date.UTC(2030, 0, 1);
const PRODUCT = { productId: 'p', product: 'pro', tier: 'pro', rank: 1, seats: null };
const day = fc.integer({ min: 0, max: 700 }).map((days) => START + days * DAY);
const period = (startsAt: number, days: number, kind: any = 'charge') => ({
  ...PRODUCT,
  kind,
  paidAt: new Date(startsAt),
  months: null,
  startsAt,
  endsAt: startsAt + days * DAY,
});
const periods = fc
  .array(fc.tuple(day, fc.integer({ min: 1, max: 366 })), { minLength: 1 })
  .map((all) => all.map(([at, days]) => period(at, days)));
const endOf = (entries: any[]) => +(joinTime(entries)[0]?.until ?? 0);

describe('paid time', () => {
  test('ends when a day-by-day count of it runs out', () => {
    fc.assert(
      fc.property(periods, (entries) => {
        let [time, left, toCome] = [START, 0, entries.length];
        for (; toCome > 0 || left > 0; time += DAY) {
          const bought = entries.filter(({ startsAt }) => startsAt === time);
          toCome -= bought.length;
          left = Math.max(bought.reduce((sum, each) => sum + (each.endsAt - time), left) - DAY, 0);
        }
        expect(endOf(entries)).toBe(time);
      }),
    );
  });

  test('never grows by a refund, or by an end', () => {
    fc.assert(
      fc.property(periods, fc.nat(), day, (entries, index, at) => {
        const end = { ...period(at, 0, 'end'), startsAt: null, endsAt: null };
        expect(endOf(entries.toSpliced(index % entries.length, 1))).toBeLessThanOrEqual(
          endOf(entries),
        );
        expect(endOf([...entries, end])).toBeLessThanOrEqual(endOf(entries));
      }),
    );
  });

  test('has a grace period only where it reaches the renewal', () => {
    fc.assert(
      fc.property(periods, fc.integer({ min: -9, max: 9 }), (entries, off) => {
        const end = endOf(entries);
        const renewal = {
          access: PRODUCT,
          paidThrough: end + off * DAY,
          accessUntil: end + (off + 10) * DAY,
        };
        expect(holdingsOf({ entries, products: [] }, [renewal], end)).toHaveLength(
          off <= 0 ? 1 : 0,
        );
      }),
    );
  });
});

test('a charge pays for the period that was due, also after missed ones and on a retry', () => {
  const cycle = fc.record({
    interval: fc.constantFrom('month' as const, 'year' as const),
    intervalCount: fc.integer({ min: 1, max: 3 }),
  });
  const due = day.filter((time) => new Date(time).getUTCDate() <= 18);
  fc.assert(
    fc.property(
      cycle,
      due,
      fc.nat(3),
      fc.constantFrom(0, 5, 10),
      fc.boolean(),
      (terms, dueAt, missed, late, isCancelled) => {
        const [from, until] = [
          addPeriod(dueAt, terms, missed),
          addPeriod(dueAt, terms, missed + 1),
        ];
        const at = from + late * DAY;
        expect(coveredUntil(at, terms, dueAt, isCancelled ? null : until)).toBe(until);
        expect(coveredFrom(at, terms, dueAt, until)).toBe(from);
      },
    ),
  );
});

test('refunds that are first known from their capture add up to it, in any order and state', () => {
  const usd = (minor: number) => ({ minor, currency: 'USD' });
  const parts = fc.array(
    fc.record({ minor: fc.integer({ min: 1, max: 900 }), isPending: fc.boolean() }),
    { minLength: 1, maxLength: 4 },
  );
  fc.assert(
    fc.property(parts, fc.array(fc.nat(), { maxLength: 8 }), (refunds, order) => {
      const total = refunds.reduce((sum, { minor }) => sum + minor, 0);
      const captures = [
        { id: 'C', status: 'refunded' as const, amount: usd(total), fee: null, net: null },
      ];
      const told = (index: number, status: any) => ({
        id: `R${index}`,
        captureId: 'C',
        status,
        amount: usd(refunds[index].minor),
        fee: null,
      });
      const statements = [
        [],
        ...order
          .map((n) => n % refunds.length)
          .map((index) => [told(index, refunds[index].isPending ? 'pending' : 'completed')]),
        refunds.map((_, index) => told(index, 'completed')),
      ];
      let rows: any[] = [];
      for (const each of statements) {
        ({ rows } = mergeStatement(rows, statementOf({ captures, refunds: each }), START, null));
        expect(sumOf(rows.filter((row) => isPayback(row) && isDone(row)))).toBe(total);
      }
      expect(
        rows
          .filter(isPayback)
          .map(({ providerId }) => providerId)
          .sort(),
      ).toEqual(refunds.map((_, index) => `R${index}`));
    }),
  );
});
