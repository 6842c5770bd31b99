import type { IncomingMessage } from 'node:http';

import type { Core } from '@strapi/strapi';

import { MAX_BODY_BYTES, PROVIDERS } from '../../../contracts/plugin';

import { publicPath } from '../config/addresses';
import { refuseBody } from './body-limit';

/** Gives nothing when the body is too large or breaks off. */
function readBytes(request: IncomingMessage): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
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
      if (!bytes) return refuseBody(ctx, 413);
      ctx.state.webhookBytes = bytes;
      // Makes the body parser pass over the spent stream.
      ctx.req.headers['content-type'] = 'application/octet-stream';
    }
    await next();
  };
  strapi.server.use(middleware);
}
