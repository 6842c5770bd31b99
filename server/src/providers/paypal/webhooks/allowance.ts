const MAX_WAITING = 256;

/** Runs `call` if the allowance permits. A result that `isFree` accepts uses none of it. */
export type Allowance = <Result>(
  call: () => Promise<Result>,
  isFree?: (result: Result) => boolean,
) => Promise<Result | undefined>;

/** Bounds the outgoing calls that strangers can cause: `burst` at once, then one a `refillMs`. */
export function createAllowance(burst: number, refillMs: number): Allowance {
  const underWay = new Set<Promise<unknown>>();
  let left = burst;
  let countedAt = Date.now();
  let waiting = 0;

  function take(): boolean {
    const now = Date.now();
    left = Math.min(burst, left + Math.max(now - countedAt, 0) / refillMs);
    countedAt = now;
    if (left < 1) return false;
    left -= 1;
    return true;
  }

  return async (call, isFree) => {
    // A call under way may turn out to be free, so a burst of genuine deliveries queues for it.
    while (!take()) {
      if (!isFree || underWay.size === 0 || waiting >= MAX_WAITING) return undefined;
      waiting += 1;
      await Promise.race(underWay);
      waiting -= 1;
    }
    const result = call();
    const ended: Promise<unknown> = result
      .then((value) => (left += isFree?.(value) ? 1 : 0))
      .catch(() => undefined)
      .finally(() => underWay.delete(ended));
    underWay.add(ended);
    return result;
  };
}
