import type { Doubt } from '../../../contracts/movements';
import { describeMoney } from './balance';
import {
  isUnanswered,
  moneyOf,
  stands,
  withRequest,
  type MovementChange,
  type MovementFields,
} from './movement';
import { HOUR_MS } from './time';

// The provider's clock is not ours, and a repeat takes time to arrive.
const KEY_MARGIN_MS = HOUR_MS;

export interface Repeating {
  now: number;
  /** How long the provider is sure to remember an idempotency key. */
  keyLifeMs: number;
  /** The requests that it has just answered with an error that it had stored. */
  replayed: ReadonlySet<string | undefined>;
}

/** Why a person must decide whether an unanswered request is sent again. `rows` are oldest first. */
export function doubtAbout(
  row: MovementFields,
  rows: MovementFields[],
  { now, keyLifeMs, replayed }: Repeating,
): Doubt | undefined {
  if (!isUnanswered(row)) return undefined;
  // The provider is read before a request is stored, so a later row is later news.
  const since = rows.slice(rows.indexOf(row) + 1);
  if (since.some((each) => !each.request && stands(each))) return 'moved_elsewhere';
  if (row.request?.doubt) return row.request.doubt;
  if (now - row.occurredAt >= keyLifeMs - KEY_MARGIN_MS) return 'key_expired';
  return replayed.has(row.documentId) ? 'error_replayed' : undefined;
}

/** The changes that hand requests to a person, given the other changes that are about to be made. */
export function newDoubts(
  stored: MovementFields[],
  others: MovementChange[],
  repeating: Repeating,
): MovementChange[] {
  const rows = [
    ...stored.map((row) => others.find(({ before }) => before === row)?.after ?? row),
    ...others.flatMap(({ before, after }) => (before ? [] : after)),
  ];
  return rows.flatMap((row) => {
    const doubt = doubtAbout(row, rows, repeating);
    return doubt && doubt !== row.request?.doubt
      ? { before: row, after: withRequest(row, { doubt }) }
      : [];
  });
}

const CAUSES: Record<Doubt, string> = {
  moved_elsewhere: 'money has since been moved there without this site',
  key_expired: 'it is now too old to be repeated safely',
  error_replayed: 'each repeat gets the same stored error',
};

export const describeDoubt = (row: MovementFields, doubt: Doubt, provider: string): string =>
  `${provider} has not confirmed the ${row.type} of ${describeMoney(moneyOf(row))}, and ${CAUSES[doubt]}.`;
