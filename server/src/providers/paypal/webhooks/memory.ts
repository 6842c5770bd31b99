import { LRUCache } from 'lru-cache';

/** How long a failure is remembered, so that deliveries cannot make us repeat it. */
export const FAILURE_LIFE_MS = 30_000;

/**
 * A bounded cache that makes one attempt however many callers wait. `lifeOf` says how long a value
 * is kept; zero is not at all.
 */
export function createMemory<Value>(max: number, lifeOf: (value: Value) => number) {
  const kept = new LRUCache<string, { value: Value }>({ max });
  const underWay = new Map<string, Promise<Value>>();

  return async (key: string, obtain: () => Promise<Value>): Promise<Value> => {
    const known = kept.get(key);
    if (known) return known.value;
    const attempt =
      underWay.get(key) ??
      obtain()
        .then((value) => {
          const ttl = Math.ceil(lifeOf(value));
          if (ttl > 0) kept.set(key, { value }, { ttl });
          return value;
        })
        .finally(() => underWay.delete(key));
    underWay.set(key, attempt);
    return attempt;
  };
}
