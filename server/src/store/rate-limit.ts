import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';

import type { RedisConnection } from './redis';

export interface Rate {
  count: number;
  seconds: number;
}

/** Counts one use, or with `0` none. Gives the seconds to wait, which is zero while the key is within its rate. */
export type RateLimit = (key: string, uses?: 0 | 1) => Promise<number>;

const waitOf = (use: Promise<unknown>): Promise<number> =>
  use.then(
    () => 0,
    (refusal: unknown) => {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      return Math.max(Math.ceil(refusal.msBeforeNext / 1000), 1);
    },
  );

/** Shared through Redis when there is one; each instance counts for itself while that is down. */
export function createRateLimit(name: string, rate: Rate, redis?: RedisConnection): RateLimit {
  const options = { keyPrefix: `limit:${name}`, points: rate.count, duration: rate.seconds };
  const local = new RateLimiterMemory(options);
  let shared: RateLimiterRedis | undefined;

  return async (key, uses = 1) => {
    const wait = await redis?.attempt((storeClient) => {
      shared ??= new RateLimiterRedis({ ...options, storeClient });
      return waitOf(shared.consume(key, uses));
    });
    return wait ?? waitOf(local.consume(key, uses));
  };
}
