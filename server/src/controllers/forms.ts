import type { Core } from '@strapi/strapi';

import type { FieldError } from '../../../contracts/plugin';
import { phraseOf, StatusError } from '../errors';
import type { Key } from '../languages/en';
import type { Words } from '../languages/words';
import { toVisitor } from '../middlewares/answers';
import { messagePage } from '../views/page';
import { servicesOf } from '../wiring';
import { bodyOf, sendPage, wishesOf, type HttpContext } from './http';

/** The locale that a page's form or address names, or else the browser's. */
export const languageOf = (strapi: Core.Strapi, ctx: HttpContext): string | null =>
  servicesOf(strapi).languages.choose(
    (bodyOf(ctx) as { locale?: unknown }).locale ?? ctx.query.locale,
    wishesOf(ctx),
  );

export async function sendMessage(
  strapi: Core.Strapi,
  ctx: HttpContext,
  title: Key,
  text: Key,
  status = 404,
): Promise<void> {
  const frame = await servicesOf(strapi).languages.frame(languageOf(strapi, ctx));
  sendPage(ctx, status, messagePage(frame, title, frame.words.say(text)));
}

/** For a refusal that has words in English alone, by its error's name or its field. */
const NEAREST: Partial<Record<string, Key>> = {
  RateLimitError: 'refused.tooMany',
  OutOfStockError: 'refused.outOfStock',
  ProviderError: 'refused.provider',
  email: 'refused.email',
  amount: 'refused.amount',
};

/** A refusal as a hosted page shows it: by field, or under `''` for the whole. Any other error is thrown on. */
export function explain(
  ctx: HttpContext,
  thrown: unknown,
  words: Words,
  fields: readonly string[] = [],
): { status: number; errors: Record<string, string> } {
  const [error, phrase] = [toVisitor(thrown), phraseOf(thrown)];
  function say(message: string, kind: string, otherwise: Key): string {
    if (phrase) return words.say(phrase.key, phrase.values);
    // The site's own guard has chosen its words.
    return words.isEnglish || kind === 'ForbiddenError'
      ? message
      : words.say(NEAREST[kind] ?? otherwise, { example: 1500 });
  }
  if (!(error instanceof Error)) throw error;
  const whole = { '': say(error.message, error.name, 'refused.other') };
  if (error instanceof StatusError) {
    const { retryAfter } = error.details;
    if (typeof retryAfter === 'number') ctx.set('Retry-After', String(retryAfter));
    return { status: error.status, errors: whole };
  }
  if (error.name === 'NotFoundError') return { status: 404, errors: whole };
  if (error.name !== 'ValidationError') throw error;
  const { errors = [] } = (error as { details?: { errors?: FieldError[] } }).details ?? {};
  const told = errors.map(({ path, message }) => {
    const name = path.at(-1) ?? '';
    const field = path[0] !== 'expected' && fields.includes(name) ? name : '';
    return [field, say(message, name, field ? 'refused.field' : 'refused.other')] as const;
  });
  return { status: 400, errors: Object.fromEntries(told) };
}
