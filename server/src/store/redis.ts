import type { Redis } from 'ioredis';

import { messageOf } from '../errors';

const PREFIX = 'pay-now:';

// Redis only ever saves work, so no request waits long for it.
const PATIENCE_MS = 500;

/** A connection that is opened on first use. A command that fails gives nothing, never an error. */
export function createRedis(url: string, warn: (message: string) => void) {
  let opening: Promise<Redis> | undefined;
  let isDown = false;

  function noteFailure(error: unknown): undefined {
    if (!isDown) warn(`Redis is not answering (${messageOf(error)}). Payments go on without it.`);
    isDown = true;
    return undefined;
  }

  async function open(): Promise<Redis> {
    const { default: Client } = await import('ioredis');
    const client = new Client(url, {
      keyPrefix: PREFIX,
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      connectTimeout: PATIENCE_MS * 4,
      commandTimeout: PATIENCE_MS,
    });
    client.on('error', noteFailure).on('ready', () => (isDown = false));
    await client.connect().catch(noteFailure);
    return client;
  }

  async function attempt<Result>(
    work: (client: Redis) => Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      return await work(await (opening ??= open()));
    } catch (error) {
      return noteFailure(error);
    }
  }

  return {
    attempt,

    async removeAll(prefix: string): Promise<void> {
      await attempt(async (client) => {
        // The client adds its prefix to keys, but not to patterns or to what a scan finds.
        for await (const keys of client.scanStream({
          match: `${PREFIX}${prefix}*`,
          count: 1000,
        }) as AsyncIterable<string[]>) {
          for (const key of keys) await client.del(key.slice(PREFIX.length));
        }
      });
    },

    async close(): Promise<void> {
      (await opening)?.disconnect();
    },
  };
}

export type RedisConnection = ReturnType<typeof createRedis>;
