import fc from 'fast-check';

import { judgeStatement } from '../../server/src/domain/balance';
import { eventsOf } from '../../server/src/domain/events';
import { totalRefundable } from '../../server/src/domain/movement';
import { statementOf } from '../../server/src/domain/outcome';
import { blankPayment } from '../../server/src/domain/payment';

const usd = (minor: number) => ({ minor, currency: 'USD' });

test('refunds heard of in any order, repeatedly, or only by the status, are each counted once', () => {
  const amounts = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 5 });
  const glimpses = fc.array(fc.tuple(fc.uniqueArray(fc.nat(4)), fc.boolean()), { maxLength: 8 });
  fc.assert(
    fc.property(amounts, fc.nat(1), glimpses, (minors, kept, seen) => {
      const refunded = minors.reduce((a, b) => a + b);
      const whole = usd(refunded + kept);
      const facts = minors.map((minor, n) => ({
        id: `R${n}`,
        status: 'completed',
        amount: usd(minor),
        fee: null,
      }));
      let payment: any = { ...blankPayment(whole), state: 'confirming' };
      let rows: any[] = [];
      const events: string[] = [];

      for (const [shown, isCurrent] of [...seen, [[...minors.keys()], true] as const]) {
        const status = isCurrent && !kept ? 'refunded' : 'completed';
        const captures: any = [{ id: 'C', status, amount: whole, fee: null, net: null }];
        const refunds: any = facts.filter((_, n) => shown.includes(n));
        const { changes, movements } = judgeStatement(
          payment,
          statementOf({ captures, refunds }),
          rows,
          1,
        );
        for (const { before, after } of movements!)
          rows = before ? rows.map((row) => (row === before ? after : row)) : [...rows, after];
        events.push(...eventsOf(payment, { ...payment, ...changes }));
        payment = { ...payment, ...changes };
        expect(payment.refundedMinor).toBeLessThanOrEqual(refunded);
      }

      expect([payment.refundedMinor, totalRefundable(rows)?.minor ?? 0]).toEqual([refunded, kept]);
      expect(rows.map(({ providerId }) => providerId).sort()).toEqual([
        'C',
        ...facts.map(({ id }) => id),
      ]);
      expect(events.filter((name) => name === 'payment.completed')).toHaveLength(1);
    }),
  );
});
