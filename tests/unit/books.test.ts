import fc from 'fast-check';

import { clockIn, lastDays } from '../../server/src/domain/days';
import { asText } from '../../server/src/views/spreadsheet-text';

const DAY = 86_400_000;

test("a day's first and last moments have that day's date, in any zone", () => {
  const zones = fc.oneof(
    fc.constantFrom(...Intl.supportedValuesOf('timeZone')),
    // These change their clocks at midnight, or by half an hour.
    fc.constantFrom('America/Santiago', 'America/Havana', 'Asia/Beirut', 'Australia/Lord_Howe'),
  );
  const times = fc.integer({ min: Date.UTC(2025, 0), max: Date.UTC(2030, 0) });
  fc.assert(
    fc.property(zones, times, fc.integer({ min: 1, max: 366 }), (timeZone, now, count) => {
      const { format } = new Intl.DateTimeFormat('sv', { timeZone });
      const dayOf = (time: number) => Date.parse(format(time));
      const stretches = lastDays(count, now, clockIn(timeZone));
      expect([stretches[0].firstDay, stretches.at(-1)!.lastDay]).toEqual([
        dayOf(now) - (count - 1) * DAY,
        dayOf(now),
      ]);
      for (const { from, before, firstDay, lastDay } of stretches) {
        expect([from - 1, from, before - 1, before].map(dayOf)).toEqual([
          firstDay - DAY,
          firstDay,
          lastDay,
          lastDay + DAY,
        ]);
        if (lastDay > firstDay) expect(before - from).toBe(lastDay + DAY - firstDay);
      }
    }),
  );
});

test.each(
  `12e3|1.5E-3|1.10|1,10|.5|1.|3/10|3-10|1 1/2|10:30|5 pm|50%|$5|5 €|(5)| 12|007|1,000|555 0100|2026-01-31|2026-01-31T10:00Z|Mar 3|3. März|SEPT2|1-dec|TRUE|#N/A|１２|123456789012`.split(
    '|',
  ),
)('a spreadsheet is kept from changing "%s"', (text) => expect(asText(text)).toBe(`'${text}`));

test.each([
  '',
  '0',
  '1042',
  'Order 12',
  'INV-2026-01',
  'E12',
  '2 × Mug',
  'May',
  'a1@example.com',
  '#1042',
])('"%s" is left as it is', (text) => expect(asText(text)).toBe(text));
