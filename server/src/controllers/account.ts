import type { Core } from '@strapi/strapi';

import { ACCOUNT_ACTIONS } from '../views/account-page';
import { servicesOf, type Context, type Services } from '../wiring';
import { explain, languageOf, sendMessage } from './forms';
import {
  hideFromLog,
  seeOther,
  sendPage,
  visitOf,
  type Controller,
  type HttpContext,
} from './http';

type Opened = NonNullable<Awaited<ReturnType<Services['accountPages']['open']>>>;
type Params = Record<'token' | 'id' | 'action', string>;

/** A GET shows the form. A POST is answered with 202, as a page if it came from that form. */
export async function askForLink(strapi: Core.Strapi, ctx: HttpContext): Promise<void> {
  const { accountLinks, accountPages, languages } = servicesOf(strapi);
  const [visit, language] = [visitOf(ctx, 'link'), languageOf(strapi, ctx)];
  if (ctx.method !== 'POST')
    return sendPage(ctx, 200, await accountPages.askForLink({ step: 'new' }, language));
  if (!ctx.is('urlencoded')) {
    await accountLinks.request(visit);
    ctx.body = { data: { accepted: true } };
    ctx.status = 202;
    return;
  }
  try {
    await accountLinks.request(visit);
    sendPage(ctx, 202, await accountPages.askForLink({ step: 'sent' }, language));
  } catch (thrown) {
    const { status, errors } = explain(ctx, thrown, languages.words(language));
    const typed = typeof visit.body.email === 'string' ? visit.body.email : undefined;
    const error = Object.values(errors).join(' ');
    sendPage(ctx, status, await accountPages.askForLink({ step: 'new', typed, error }, language));
  }
}

/** The pages behind a mailed link. Its token is all that they ask for. */
export function account({ strapi }: Context): Controller {
  const notFound = (ctx: HttpContext) =>
    sendMessage(strapi, ctx, 'page.notFound', 'page.notFound.text');
  const opened =
    (answer: (ctx: HttpContext, account: Opened, params: Params) => Promise<void>) =>
    async (ctx: HttpContext) => {
      const [{ accountPages }, params] = [servicesOf(strapi), ctx.params as Params];
      hideFromLog(ctx, params.token);
      const language = languageOf(strapi, ctx);
      const found = await accountPages.open(params.token, language);
      if (found) await answer(ctx, found, params);
      else sendPage(ctx, 404, await accountPages.askForLink({ step: 'expired' }, language));
    };

  return {
    show: opened(async (ctx, { page }) => {
      sendPage(ctx, 200, await page(ctx.query, { changed: ctx.query.changed }));
    }),

    receipt: opened(async (ctx, { receipt }, { id }) => {
      const found = await receipt(id);
      return found ? sendPage(ctx, 200, found) : notFound(ctx);
    }),

    act: opened(async (ctx, { act, page }, { id, action: asked }) => {
      const action = ACCOUNT_ACTIONS.find((each) => each === asked);
      if (!action) return notFound(ctx);
      try {
        seeOther(ctx, await act(id, action));
      } catch (thrown) {
        const words = servicesOf(strapi).languages.words(languageOf(strapi, ctx));
        const { status, errors } = explain(ctx, thrown, words);
        sendPage(ctx, status, await page({}, { error: Object.values(errors).join(' ') }));
      }
    }),
  };
}
