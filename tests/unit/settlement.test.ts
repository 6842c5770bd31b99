import fc from 'fast-check';

import { checksAfter } from '../../server/src/domain/followed';
import { blankPayment, isPaid } from '../../server/src/domain/payment';
import { nextPaymentCheck, ORDER_LIFE_MS } from '../../server/src/domain/schedule';
import { decide } from '../../server/src/domain/settlement';

const timing = { intervalMs: 60_000, leaseMs: 60_000 };
const OPEN = {
  ...blankPayment({ minor: 1000, currency: 'USD' }),
  createdAt: new Date(0),
  state: 'awaiting_approval',
  providerOrderId: 'O',
  dueAt: 1,
  checks: 0,
  rows: [],
};

const amount = fc.constantFrom(
  { minor: 1000, currency: 'USD' },
  { minor: 1000, currency: 'USD' },
  { minor: 999, currency: 'USD' },
  { minor: 1000, currency: 'EUR' },
  null,
);
const outcome = fc.oneof(
  fc.record({ kind: fc.constantFrom('unapproved', 'gone', 'unanswered') }),
  fc.record({ kind: fc.constant('approved'), amount }),
  fc.record({
    kind: fc.constant('statement'),
    captures: fc.tuple(
      fc.record({
        id: fc.constant('C'),
        status: fc.constantFrom('completed', 'pending', 'declined'),
        amount,
      }),
    ),
    refunds: fc.constant([]),
  }),
);

function step(payment: any, said: any, now = 1000, source: any = 'reconciler') {
  const { rows } = payment;
  const verdict = decide(payment, said, {
    source,
    now,
    timing,
    rows,
    sameAccount: true,
    freshKey: 'fresh',
  } as any);
  const after = { ...payment, ...verdict.changes, checks: checksAfter(payment, verdict, source) };
  return {
    ...after,
    dueAt:
      verdict.nextCheck === undefined
        ? nextPaymentCheck(after, now, timing as any)
        : verdict.nextCheck,
    rows: verdict.movements?.length ? [verdict.movements[0].after] : rows,
  };
}

function forEveryStep(check: (before: any, said: any, after: any) => void) {
  const first = fc.constantFrom(
    'awaiting_approval',
    'confirming',
    'cancelled',
    'expired',
    'failed',
  );
  fc.assert(
    fc.property(first, fc.array(outcome, { maxLength: 8 }), (state, answers) => {
      answers.reduce(
        (before, said) => {
          const after = step(before, said);
          check(before, said, after);
          return after;
        },
        { ...OPEN, state },
      );
    }),
    { numRuns: 2000 },
  );
}

const isExact = (money: any) => money?.minor === 1000 && money.currency === 'USD';

test('a payment becomes paid when, and only when, a capture of its own amount is complete', () => {
  forEveryStep((before, said, after) => {
    const [capture] = said.captures ?? [];
    const [row] = after.rows;
    if (capture?.status === 'completed' && isExact(capture.amount))
      expect(after.state).toBe('completed');
    if (isPaid(after.state))
      expect(row).toMatchObject({ state: 'completed', amountMinor: 1000, currency: 'USD' });
  });
});

test('a paid payment never moves backwards, except to be reviewed', () => {
  forEveryStep((before, _, after) => {
    if (before.paidAt) expect(after.paidAt).toBe(before.paidAt);
    if (isPaid(before.state)) expect(['completed', 'needs_review']).toContain(after.state);
  });
});

test('no answer changes neither the state nor the key, and an open payment is always due', () => {
  forEveryStep((before, said, after) => {
    if (said.kind === 'unanswered') {
      expect([after.state, after.captureKey]).toEqual([before.state, before.captureKey]);
    }
    if (['awaiting_approval', 'confirming', 'pending'].includes(after.state)) {
      expect(after.dueAt).toBeGreaterThan(1000);
    }
  });
});

test('waits grow, stay far inside three hours, and end with expiry', () => {
  const waits = [];
  let [payment, now]: any = [OPEN, 0];
  while ((payment = step(payment, { kind: 'unapproved' }, now)).dueAt !== null) {
    waits.push((payment.dueAt - now) / 60_000);
    now = payment.dueAt;
  }
  expect(waits).toEqual([2, 4, 8, 16, 30, 30, 30, 30, 30]);
  expect([payment.state, now]).toEqual(['expired', ORDER_LIFE_MS]);
});
