import type { SubscriptionState } from '../../../contracts/subscriptions';
import { ORDER_LIFE_MS } from './schedule';
import { isLive, type SubscriptionRecord } from './subscription';

/** Where a subscription really is. The state that is shown says less: "cancelled" is four of these. */
export type Phase =
  | 'created'
  | 'awaiting_approval'
  /** In these two it has never billed, and a late approval of its link still starts it. */
  | 'turned_back'
  | 'timed_out'
  /** The provider would not make it, or its first payment has failed. */
  | 'failed'
  | 'active'
  | 'past_due'
  | 'suspended'
  /** It was given up here, and may still bill until the provider has cancelled it. */
  | 'ending'
  /** It was given up here before it billed. Should it start, it is cancelled. */
  | 'given_up'
  /** It billed, was given up here, and has ended. */
  | 'stopped'
  /** In these two it billed, and has ended at the provider. With `openUntil`, that can still be undone. */
  | 'cancelled'
  | 'expired';

/** What can happen to a subscription, each with the state that is shown afterwards. */
const SHOWN_AFTER = {
  opened: 'awaiting_approval',
  refused: 'failed',
  turned_back: 'cancelled',
  too_old: 'expired',
  given_up: undefined,
  approved_late: 'awaiting_approval',
  // The rest is the provider's word. These five are of one that has never billed.
  waiting: 'cancelled',
  withdrawn: 'cancelled',
  lapsed: 'expired',
  paying: 'awaiting_approval',
  declined: 'failed',
  billing: 'active',
  failing: 'past_due',
  suspended: 'suspended',
  cancelled: 'cancelled',
  winding_down: 'cancelled',
  expired: 'expired',
} as const satisfies Record<string, SubscriptionState | undefined>;

export type Happening = keyof typeof SHOWN_AFTER;

type Ways = Partial<Record<Happening, Phase>>;

const STARTED: Ways = {
  billing: 'active',
  failing: 'past_due',
  suspended: 'suspended',
  cancelled: 'cancelled',
  winding_down: 'cancelled',
  expired: 'expired',
};
const UNSTARTED: Ways = {
  ...STARTED,
  withdrawn: 'turned_back',
  lapsed: 'timed_out',
  paying: 'awaiting_approval',
  declined: 'failed',
};
const STARTED_UNWANTED: Ways = {
  billing: 'ending',
  failing: 'ending',
  suspended: 'ending',
  cancelled: 'stopped',
  // The wish has been carried out, so if it bills again, its owner has undone that.
  winding_down: 'cancelled',
  expired: 'stopped',
};
const UNWANTED: Ways = {
  ...STARTED_UNWANTED,
  waiting: 'given_up',
  withdrawn: 'given_up',
  lapsed: 'given_up',
};

/** What is not listed leaves a subscription where it is. */
export const TRANSITIONS: Record<Phase, Ways> = {
  created: {
    opened: 'awaiting_approval',
    refused: 'failed',
    too_old: 'timed_out',
    turned_back: 'turned_back',
    given_up: 'ending',
  },
  awaiting_approval: {
    ...UNSTARTED,
    too_old: 'timed_out',
    turned_back: 'turned_back',
    given_up: 'ending',
  },
  turned_back: { ...UNSTARTED, approved_late: 'awaiting_approval', given_up: 'given_up' },
  timed_out: { ...UNSTARTED, approved_late: 'awaiting_approval', given_up: 'given_up' },
  failed: { ...STARTED, given_up: 'given_up' },
  active: { ...STARTED, given_up: 'ending' },
  past_due: { ...STARTED, given_up: 'ending' },
  suspended: { ...STARTED, given_up: 'ending' },
  ending: {
    ...UNWANTED,
    declined: 'given_up',
    refused: 'given_up',
    too_old: 'given_up',
    turned_back: 'given_up',
  },
  given_up: UNWANTED,
  stopped: STARTED_UNWANTED,
  cancelled: { ...STARTED, given_up: 'stopped' },
  expired: STARTED,
};

/** The fields that a phase is stored in. */
type Stored = Pick<SubscriptionRecord, 'state' | 'isEnding' | 'activatedAt'>;

export const hasStarted = ({ activatedAt }: Stored): boolean => activatedAt !== null;

export function phaseOf(record: Stored): Phase {
  const { state, isEnding } = record;
  if (isLive(state)) return isEnding ? 'ending' : state;
  if (hasStarted(record)) return isEnding ? 'stopped' : state;
  if (isEnding) return 'given_up';
  return state === 'cancelled' ? 'turned_back' : state === 'expired' ? 'timed_out' : 'failed';
}

const GIVEN_UP: readonly Phase[] = ['ending', 'given_up', 'stopped'];

export const isGivenUp = (record: Stored): boolean => GIVEN_UP.includes(phaseOf(record));

/** Its subscriber has not answered yet, even if it is being given up. */
export function isUndecided(record: Stored): boolean {
  const phase = phaseOf(record);
  return (
    phase === 'created' ||
    phase === 'awaiting_approval' ||
    (phase === 'ending' && !hasStarted(record))
  );
}

/** The provider has yet to make it. */
export const isUnmade = (
  record: Stored & Pick<SubscriptionRecord, 'providerSubscriptionId'>,
): boolean => isUndecided(record) && record.providerSubscriptionId === null;

/** Whether giving it up still has something to stop. */
export function canBeGivenUp(record: Stored & Pick<SubscriptionRecord, 'openUntil'>): boolean {
  const phase = phaseOf(record);
  if (phase === 'ending' || record.openUntil !== null) return true;
  return phase !== 'cancelled' && canHappen(record, 'given_up');
}

/** Its subscriber has answered, and the first payment is under way. */
export const isPaying = (record: Stored & Pick<SubscriptionRecord, 'approvalUrl'>): boolean =>
  record.state === 'awaiting_approval' && record.approvalUrl === null;

/** It holds its product and does not run: a link, or a cancellation that can be undone. */
export const isDormant = (
  record: Stored & Pick<SubscriptionRecord, 'approvalUrl' | 'openUntil'>,
): boolean =>
  isUndecided(record) ? !isPaying(record) : !isLive(record.state) && record.openUntil !== null;

/** Whether the table lists it for the record's phase. */
export const canHappen = (record: Stored, happening: Happening): boolean =>
  happening in TRANSITIONS[phaseOf(record)];

export const isTooOld = (
  { createdAt, terms }: Pick<SubscriptionRecord, 'createdAt' | 'terms'>,
  now: number,
): boolean => now - createdAt.getTime() >= (terms.billed?.reservedMs ?? ORDER_LIFE_MS);

/** The changes that store where these happenings lead, one after the other. */
export function transition(
  record: Stored,
  ...happenings: Happening[]
): Pick<Stored, 'state' | 'isEnding'> {
  let { state, isEnding } = record;
  for (const happening of happenings) {
    const phase = TRANSITIONS[phaseOf({ ...record, state, isEnding })][happening];
    if (phase) [state, isEnding] = [SHOWN_AFTER[happening] ?? state, GIVEN_UP.includes(phase)];
  }
  return { state, isEnding };
}
