import fc from 'fast-check';

import { isPaid, PAID_STATES } from '../../server/src/domain/payment';
import { ORDER_LIFE_MS } from '../../server/src/domain/schedule';
import { decide } from '../../server/src/domain/settlement';

const timing = { intervalMs: 60_000, leaseMs: 60_000 };
const OPEN = {
  createdAt: new Date(0),
  state: 'awaiting_approval',
  amountMinor: 1000,
  refundedMinor: 0,
  currency: 'USD',
  captureKey: 'first',
  declines: 0,
  sentBack: 0,
  checks: 0,
  dueAt: 1,
  paidAt: null,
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
    kind: fc.constant('captured'),
    capture: fc.record({
      id: fc.constant('C'),
      status: fc.constantFrom('completed', 'pending', 'declined', 'partially_refunded', 'refunded'),
      amount,
      refundedMinor: fc.constantFrom(0, 300),
    }),
  }),
);

function step(payment: any, said: any, now = 1000, source: any = 'reconciler') {
  const circumstances = { source, now, timing, sameAccount: true, freshKey: 'fresh' };
  return { ...payment, ...decide(payment, said, circumstances).changes };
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

const isExact = (said: any) =>
  said.capture?.amount?.minor === 1000 && said.capture.amount.currency === 'USD';

test('a payment becomes paid exactly when a capture of its own amount says so', () => {
  forEveryStep((before, said, after) => {
    const saysPaid = isExact(said) && isPaid(said.capture.status);
    if (!isPaid(before.state)) expect(isPaid(after.state)).toBe(saysPaid);
  });
});

test('a paid payment never moves backwards, except to be reviewed', () => {
  forEveryStep((before, _, after) => {
    expect(after.refundedMinor).toBeGreaterThanOrEqual(before.refundedMinor);
    if (!isPaid(before.state) || after.state === 'needs_review') return;
    expect(PAID_STATES.indexOf(after.state)).toBeGreaterThanOrEqual(
      PAID_STATES.indexOf(before.state),
    );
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
