import type { IncomingMessage } from 'node:http';

import type { Core } from '@strapi/strapi';

import { PROVIDERS } from '../../../contracts/plugin';
import { MAX_WEBHOOK_BYTES } from '../../../contracts/webhooks';
import { publicPath } from '../config/addresses';

/** Gives nothing when the body is too large or breaks off. */
function readBytes(request: IncomingMessage): Promise<Buffer | undefined> {
  if (Number(request.headers['content-length']) > MAX_WEBHOOK_BYTES) {
    return Promise.resolve(undefined);
  }
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_WEBHOOK_BYTES) chunks.push(chunk);
      else resolve(undefined);
    });
    request.once('end', () => resolve(Buffer.concat(chunks)));
    request.once('close', () => resolve(undefined));
  });
}

/**
 * Keeps a webhook's exact bytes, which its signature covers. Added while Strapi registers, this
 * runs before the app's own middlewares, whatever their configuration.
 */
export function keepWebhookBytes(strapi: Core.Strapi): void {
  const paths = new Set(PROVIDERS.map((id) => publicPath(strapi, `/${id}/webhook`).toLowerCase()));

  const middleware: Core.MiddlewareHandler = async (ctx, next) => {
    if (ctx.method === 'POST' && paths.has(ctx.path.toLowerCase().replace(/\/$/, ''))) {
      const bytes = await readBytes(ctx.req);
      if (!bytes) {
        // Strapi's error middleware comes later, so the envelope is written here.
        const message = 'A webhook may be at most 1 MB.';
        ctx.status = 413;
        ctx.body = {
          data: null,
          error: { status: 413, name: 'PayloadTooLargeError', message, details: {} },
        };
        return;
      }
      ctx.state.webhookBytes = bytes;
      // Makes the body parser pass over the spent stream.
      ctx.req.headers['content-type'] = 'application/octet-stream';
    }
    await next();
  };
  strapi.server.use(middleware);
}
