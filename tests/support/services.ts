import Redis from 'ioredis';

import { CLIENT } from './database';

export const REDIS_URL = process.env.TEST_REDIS_URL ?? 'redis://127.0.0.1:6379';

/** For tests that need a database server or Redis. `npm run test:databases` runs them. */
export const ON_SERVER = CLIENT === 'sqlite' ? describe.skip : describe;

export async function withRedis<T>(work: (redis: Redis) => Promise<T>): Promise<T> {
  const redis = new Redis(REDIS_URL);
  return work(redis).finally(() => redis.disconnect());
}
