import fc from 'fast-check';

import {
  isGivenUp,
  phaseOf,
  transition,
  TRANSITIONS,
  type Happening,
} from '../../server/src/domain/subscription-phase';

const OF_STARTED = ['billing', 'failing', 'suspended', 'cancelled', 'winding_down', 'expired'];
const ALL = [...new Set(Object.values(TRANSITIONS).flatMap(Object.keys))] as Happening[];

/** Walks from a new subscription. The provider never says of one that has billed that it has not. */
function forEveryStep(check: (before: any, happening: Happening, after: any) => void) {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...ALL), { maxLength: 10, size: 'max' }), (happenings) => {
      let before: any = { state: 'created', isEnding: false, activatedAt: null };
      for (const happening of happenings) {
        const isOfStarted = OF_STARTED.includes(happening);
        if (before.activatedAt && !isOfStarted && happening !== 'given_up') continue;
        const starts = isOfStarted && happening in TRANSITIONS[phaseOf(before)];
        const after = {
          ...before,
          ...transition(before, happening),
          ...(starts && { activatedAt: 1 }),
        };
        check(before, happening, after);
        before = after;
      }
    }),
    { numRuns: 2000 },
  );
}

test('what is stored reads back as the phase in the table, and every phase is reached', () => {
  const reached = new Set<string>();
  forEveryStep((before, happening, after) => {
    expect(phaseOf(after)).toBe(TRANSITIONS[phaseOf(before)][happening] ?? phaseOf(before));
    reached.add(phaseOf(after));
  });
  expect([...reached].sort()).toEqual(Object.keys(TRANSITIONS).sort());
});

test('one that was given up stays so, until the provider shows a cancellation that its owner can undo', () => {
  forEveryStep((before, happening, after) => {
    if (isGivenUp(before) && happening !== 'winding_down') expect(isGivenUp(after)).toBe(true);
    if (isGivenUp(before) && !isGivenUp(after)) expect(after.state).toBe('cancelled');
  });
});
