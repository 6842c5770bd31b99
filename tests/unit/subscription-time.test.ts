import fc from 'fast-check';

import { readMatches } from '../../contracts/subscriber-import';
import { reminderOf } from '../../server/src/domain/reminder';
import { periodsOf } from '../../server/src/domain/subscription-time';

const DAY = 86_400_000;
const product = { id: 'p', slug: 'p', tier: null, rank: 0, seats: null };
const record: any = { opening: null, startsAt: null, freePeriods: null };

const charges = (isPeriodStated: boolean) =>
  fc
    .array(
      fc.record({
        gap: fc.integer({ min: 0, max: 40 }),
        days: fc.integer({ min: 1, max: 365 }),
        isKept: fc.boolean(),
      }),
    )
    .map((list) => {
      let from = DAY;
      return list.map(({ gap, days, isKept }, index): any => {
        from += gap * DAY;
        const at = new Date(from + index);
        return {
          ...{
            documentId: String(index),
            createdAt: at,
            paidAt: at,
            cart: { lines: [{ product }] },
          },
          ...{ coversFrom: from, coversUntil: from + days * DAY, isPeriodStated },
          state: isKept ? 'completed' : 'refunded',
        };
      });
    });

test('periods that the provider names never overlap, and the last that is kept is whole', () => {
  fc.assert(
    fc.property(charges(true), (payments) => {
      const kept = periodsOf(record, payments.toReversed()).filter(({ isKept }) => isKept);
      for (const [index, { until }] of kept.slice(0, -1).entries())
        expect(until).toBeLessThanOrEqual(kept[index + 1].from);
      expect(kept.at(-1)?.until).toBe(
        payments.findLast(({ state }) => state === 'completed')?.coversUntil,
      );
    }),
  );
});

test('a refunded period takes nothing from another, and one that is only reckoned never does', () => {
  const ends = (payments: any[]) =>
    periodsOf(record, payments)
      .flatMap(({ isKept, paymentId, until }) => (isKept ? `${paymentId} ${until}` : []))
      .sort();
  fc.assert(
    fc.property(charges(true), charges(false), (stated, reckoned) => {
      const kept = (all: any[]) => all.filter(({ state }) => state === 'completed');
      expect(ends(stated)).toEqual(ends(kept(stated)));
      expect(ends(reckoned)).toEqual(
        kept(reckoned)
          .map((each) => `${each.documentId} ${each.coversUntil}`)
          .sort(),
      );
    }),
  );
});

test.each([
  ['a trial of 14 days', { trialEndsAt: 400 * DAY, terms: { trialDays: 14 } }, 3],
  ['a trial of 2 days', { trialEndsAt: 400 * DAY, terms: { trialDays: 2 } }, 1],
  [
    'a trial that was imported in its last days',
    { trialEndsAt: 400 * DAY, terms: { trialDays: 14 }, importedAt: 398 * DAY },
    undefined,
  ],
  ['a year', { terms: { interval: 'year', intervalCount: 1 } }, 30],
  ['twelve months', { terms: { interval: 'month', intervalCount: 12 } }, 30],
  ['six months', { terms: { interval: 'month', intervalCount: 6 } }, undefined],
  [
    'a year that was only just agreed to',
    { terms: { interval: 'year', intervalCount: 1 }, activatedAt: 380 * DAY },
    undefined,
  ],
  [
    'a year that is cancelled',
    { terms: { interval: 'year', intervalCount: 1 }, state: 'cancelled' },
    undefined,
  ],
])('the days of notice for %s', (_, fields, days) => {
  const reminder = reminderOf({
    state: 'active',
    paidThrough: 400 * DAY,
    activatedAt: 0,
    ...fields,
  } as any);
  expect(reminder && (reminder.until - reminder.from) / DAY).toBe(days);
});

test.each([
  'sub_1, a@b.co\nI-2, u2, basic',
  '\ufeffSubscription ID;User;Price\r\n"sub_1";"a@b.co";\r\n;;\r\n"I-2";"u2";"basic"\r\n',
  'sub_1\ta@b.co\t\n\nI-2\tu2\tbasic\n',
  '  sub_1   a@b.co\rI-2\u00a0u2 basic',
])('a list of subscribers is read as it is typed or pasted: %j', (text) => {
  expect(readMatches(text)).toEqual([
    { id: 'sub_1', user: 'a@b.co' },
    { id: 'I-2', user: 'u2', price: 'basic' },
  ]);
});
