import { growingWait, type Timing } from './schedule';
import { WAITS_FOR_MOVE } from './site';

const MAX_ERROR_LENGTH = 2000;

/** Work that is tried until it succeeds, or has failed too often. */
export interface Job<Done extends string> {
  state: 'waiting' | 'failed' | Done;
  failures: number;
  error: string | null;
  dueAt: number | null;
  keptSince: number | null;
}

export const waiting = (now: number): Job<never> => ({
  state: 'waiting',
  failures: 0,
  error: null,
  dueAt: now,
  keptSince: null,
});

export const done = <Done extends string>(state: Done, now: number) => ({
  state,
  error: null,
  dueAt: null,
  keptSince: now,
});

export function afterFailure(
  job: { failures: number },
  message: string,
  now: number,
  { intervalMs, maxTries }: Timing,
): Omit<Job<never>, 'keptSince'> {
  const failures = job.failures + 1;
  const error = message.slice(0, MAX_ERROR_LENGTH).replaceAll('\0', '').toWellFormed();
  return failures >= maxTries
    ? { state: 'failed', failures, error, dueAt: null }
    : { state: 'waiting', failures, error, dueAt: now + growingWait(intervalMs, job.failures) };
}

/** About a record of another address. It counts as no try, and is looked at less often as it ages. */
export const putOff = (
  { createdAt }: { createdAt: Date },
  now: number,
  { intervalMs }: Timing,
) => ({
  error: WAITS_FOR_MOVE,
  dueAt: now + growingWait(Math.max(intervalMs, now - createdAt.getTime()), 0),
});

export const nextTryAt = ({ dueAt }: { dueAt: number | null }): string | null =>
  dueAt === null ? null : new Date(dueAt).toISOString();
