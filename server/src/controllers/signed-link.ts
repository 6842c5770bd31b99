import type { Core } from '@strapi/strapi';

import { StatusError } from '../errors';
import { messagePage } from '../views/page';
import { servicesOf } from '../wiring';
import { languageOf } from './forms';
import { hideFromLog, sendPage, type HttpContext } from './http';

/** Serves a file whose address is its key. A browser gets a refusal as a page. */
export const behindLink =
  (strapi: Core.Strapi, send: (ctx: HttpContext, token: string) => Promise<void>) =>
  async (ctx: HttpContext): Promise<void> => {
    const { token } = ctx.params as { token: string };
    hideFromLog(ctx, token);
    try {
      await send(ctx, token);
    } catch (error) {
      if (!(error instanceof StatusError) || ctx.accepts('json', 'html') !== 'html') throw error;
      const { languages, accountPages } = servicesOf(strapi);
      const frame = await languages.frame(languageOf(strapi, ctx));
      const { isEnglish, say } = frame.words;
      const text = isEnglish
        ? error.message
        : say(error.status < 500 ? 'refused.download' : 'refused.other');
      const account = error.status < 500 ? await accountPages.addressIfOpen() : null;
      sendPage(ctx, error.status, messagePage(frame, 'page.noDownload', text, account));
    }
  };
