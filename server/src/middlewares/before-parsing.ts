import type { IncomingMessage } from 'node:http';
import type { Core } from '@strapi/strapi';
import { MAX_BODY_BYTES, PROVIDERS } from '../../../contracts/plugin';
import { publicPath } from '../config/addresses';

type Context = Parameters<Core.MiddlewareHandler>[0];

const WEBHOOK = new RegExp(`^(${PROVIDERS.join('|')})/webhook/?$`);
const REFUSALS = {
  413: { name: 'PayloadTooLargeError', message: 'A request may be at most 1 MB.' },
  415: { name: 'UnsupportedMediaTypeError', message: 'Send JSON, not multipart form data.' },
};

/** Strapi's error middleware comes later, so the envelope is written here. */
function refuse(ctx: Context, status: keyof typeof REFUSALS): void {
  ctx.status = status;
  ctx.body = { data: null, error: { status, ...REFUSALS[status], details: {} } };
}

/** Gives nothing when the body is too large or breaks off. */
const readBytes = (request: IncomingMessage): Promise<Buffer | undefined> =>
  new Promise((resolve) => {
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

/** Strapi's default CORS list lacks two headers that a checkout uses. The origin is the app's to allow. */
function allowCheckoutHeaders(ctx: Context): void {
  if (!ctx.res.hasHeader('Access-Control-Allow-Origin')) return;
  const [name, added] =
    ctx.method === 'OPTIONS'
      ? ['Access-Control-Allow-Headers', 'Idempotency-Key']
      : ['Access-Control-Expose-Headers', 'Retry-After'];
  ctx.set(name, [ctx.response.get(name), added].filter(Boolean).join(','));
}

async function admit(ctx: Context, route: string, next: () => Promise<unknown>): Promise<void> {
  if (Number(ctx.get('content-length')) > MAX_BODY_BYTES) return refuse(ctx, 413);
  if (ctx.method === 'POST' && WEBHOOK.test(route)) {
    // A signature covers the exact bytes.
    const bytes = await readBytes(ctx.req);
    if (!bytes) return refuse(ctx, 413);
    ctx.state.webhookBytes = bytes;
    // Makes the body parser pass over the spent stream.
    ctx.req.headers['content-type'] = 'application/octet-stream';
  }
  // The app's parser would save an upload to disk, and no route here takes one.
  if (ctx.is('multipart')) return refuse(ctx, 415);
  await next();
  allowCheckoutHeaders(ctx);
}

/**
 * Added while Strapi registers, this runs before the app's own middlewares, whatever their
 * configuration. Other routes of the app pay one comparison for it.
 */
export function admitPublicRequests(
  strapi: Core.Strapi,
  afterwards: (ctx: Context, route: string) => Promise<void>,
): void {
  const prefix = publicPath(strapi, '/').toLowerCase();
  const middleware: Core.MiddlewareHandler = (ctx, next) => {
    const path = ctx.path.toLowerCase();
    if (!path.startsWith(prefix)) return next();
    const route = path.slice(prefix.length);
    return admit(ctx, route, next).then(() => afterwards(ctx, route));
  };
  strapi.server.use(middleware);
}
