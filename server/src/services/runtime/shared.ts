import type { SharedCache } from '../../providers/provider';
import { createRateLimit, type Rate, type RateLimit } from '../../store/rate-limit';
import { createRedis } from '../../store/redis';
import { service, type Context } from '../lookup';

const CACHE = 'cache:';

const nothing = () => Promise.resolve();

export interface SharedService {
  /** Missing when no Redis is configured. */
  cache?: SharedCache;
  clearCache(): Promise<void>;
  rateLimit(name: string, rate: Rate): RateLimit;
  close(): Promise<void>;
}

/** What instances share through Redis. Nothing that money depends on is kept there. */
export function shared({ strapi }: Context): SharedService {
  const { redisUrl } = service(strapi, 'configuration');
  if (!redisUrl) return { rateLimit: createRateLimit, clearCache: nothing, close: nothing };
  const redis = createRedis(redisUrl, (message) => strapi.log.warn(`[pay-now] ${message}`));

  return {
    cache: {
      get: async (key) => (await redis.attempt((client) => client.get(CACHE + key))) ?? undefined,
      async set(key, value, lifeMs) {
        await redis.attempt((client) => client.set(CACHE + key, value, 'PX', Math.ceil(lifeMs)));
      },
    },
    clearCache: () => redis.removeAll(CACHE),
    rateLimit: (name, rate) => createRateLimit(name, rate, redis),
    close: redis.close,
  };
}
