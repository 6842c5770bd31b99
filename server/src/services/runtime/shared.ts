import type { Configuration } from '../../config/started';
import { tooMany } from '../../errors';
import type { Log } from '../../host/app';
import type { SharedCache } from '../../providers/provider';
import { createRateLimit, type Rate } from '../../store/rate-limit';
import { createRedis } from '../../store/redis';

const CACHE = 'cache:';
// Counted for each record, so that buyers who share an address cannot lock each other out.
const CALLS_PER_RECORD = { count: 10, seconds: 60 };

/** What instances share through Redis, if there is one. Nothing that money depends on is kept there. */
export function createShared({ config, log }: { config: Configuration; log: Log }) {
  const redis = config.redisUrl ? createRedis(config.redisUrl, log.warn) : undefined;
  const limitCalls = createRateLimit('calls', CALLS_PER_RECORD, redis);
  const cache: SharedCache | undefined = redis && {
    get: async (key) => (await redis.attempt((client) => client.get(CACHE + key))) ?? undefined,
    async set(key, value, lifeMs) {
      await redis.attempt((client) => client.set(CACHE + key, value, 'PX', Math.ceil(lifeMs)));
    },
  };

  return {
    cache,
    clearCache: async () => redis?.removeAll(CACHE),
    rateLimit: (name: string, rate: Rate) => createRateLimit(name, rate, redis),
    close: async () => redis?.close(),

    /** Throws a 429 when visitors have caused too many provider calls about one record. */
    async allowCall(recordId: string): Promise<void> {
      const wait = await limitCalls(recordId);
      if (wait) throw tooMany(wait);
    },
  };
}

export type Shared = ReturnType<typeof createShared>;
