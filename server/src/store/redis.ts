import type { Redis } from 'ioredis';

import { messageOf } from '../errors';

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
      keyPrefix: 'pay-now:',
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

  return {
    async attempt<Result>(work: (client: Redis) => Promise<Result>): Promise<Result | undefined> {
      try {
        return await work(await (opening ??= open()));
      } catch (error) {
        return noteFailure(error);
      }
    },

    async close(): Promise<void> {
      (await opening)?.disconnect();
    },
  };
}

export type RedisConnection = ReturnType<typeof createRedis>;
