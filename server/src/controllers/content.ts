import type { EntryRef } from '../../../contracts/sale';
import { forbidden, messageOf, StatusError } from '../errors';
import { streamOf, type Wanted } from '../host/file-streams';
import type { PaidFile } from '../store/paid-files';
import { servicesOf, type Context } from '../wiring';
import { isAdminWith, type Controller, type HttpContext } from './http';
import { behindLink } from './signed-link';

/** The entry in the address, for an admin who may read or create entries of its type. */
function entryOf(ctx: HttpContext): EntryRef {
  const { userAbility } = ctx.state as { userAbility: { can(act: string, on: string): boolean } };
  const { type, id } = ctx.params as EntryRef;
  const can = (action: string) =>
    userAbility.can(`plugin::content-manager.explorer.${action}`, type);
  if (!can('read') && !can('create'))
    throw forbidden('This takes the permission to read this type.');
  return { type, id };
}

/** The Media Library lets a name lose its ending, and keeps the old `ext` when a file is replaced. */
function savedAs(ctx: HttpContext, { name, ext, mime }: PaidFile): string {
  const typeOf = (ending: string): string => {
    // Koa looks the type up, and gives '' for an ending that it does not know.
    ctx.type = ending;
    return ctx.type;
  };
  const [own = ''] = /\.(?=\d?[a-z])[a-z\d]{2,4}$/i.exec(name) ?? [];
  const isReplaced = !!ext && ![mime, ''].includes(typeOf(ext));
  const hasEnding =
    !ext ||
    name.toLowerCase().endsWith(ext.toLowerCase()) ||
    (own && (typeOf(own) === mime || isReplaced));
  return (hasEnding ? name : name + ext).replace(/[/\\]/g, '-');
}

export function content({ strapi }: Context): Controller {
  async function send(ctx: HttpContext, token: string): Promise<void> {
    const { downloads, app } = servicesOf(strapi);
    const file = await downloads.open(token);
    const wanted: Wanted = {};
    for (const name of ['range', 'if-range'] as const)
      if (ctx.get(name)) wanted[name] = ctx.get(name);
    const { status, headers, body } = await streamOf(strapi, file, wanted).catch(
      (error: unknown) => {
        app.log.error(`The file "${file.name}" could not be read: ${messageOf(error)}`);
        throw new StatusError(
          502,
          'StorageError',
          'This file cannot be read just now. Try again later.',
        );
      },
    );
    if (body) {
      ctx.attachment(savedAs(ctx, file));
      ctx.set('Content-Type', file.mime ?? 'application/octet-stream');
      ctx.body = body;
    }
    ctx.status = status;
    ctx.set({
      ...headers,
      'Accept-Ranges': 'bytes',
      'Cache-Control': 'private, no-store, no-transform',
      'Content-Security-Policy': 'sandbox',
      'X-Content-Type-Options': 'nosniff',
    });
    Object.assign(ctx, { compress: false });
  }

  return {
    /** Whoever is granted this reads all that is locked. The route itself says what that is. */
    readLocked(ctx) {
      const { locks } = servicesOf(strapi).store.entries.content();
      const data = [...locks].flatMap(([type, { field, locked }]) =>
        field ? { type, field, locks: locked } : [],
      );
      ctx.body = { data };
      return Promise.resolve();
    },

    download: behindLink(strapi, send),

    async options(ctx) {
      entryOf(ctx);
      ctx.body = { data: await servicesOf(strapi).entries.options() };
    },

    async sales(ctx) {
      const { entries } = servicesOf(strapi);
      ctx.body = { data: await entries.sales(entryOf(ctx), isAdminWith(ctx, 'payments.read')) };
    },
  };
}
