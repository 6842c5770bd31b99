import type { Core } from '@strapi/strapi';

import { readCountry } from '../../../contracts/countries';
import type { EntryRef } from '../../../contracts/sale';
import { StatusError } from '../errors';
import { FIELDS, type Filled, type Typed } from '../views/link-form';
import { linkPage } from '../views/link-page';
import { servicesOf } from '../wiring';
import { browserOf, rememberBrowser } from './browser';
import { explain, languageOf, sendMessage } from './forms';
import { seeOther, sendPage, shopperOf, type HttpContext } from './http';

/** What a link's address can fill in. */
const PRESET = ['code', 'country', 'amount'] as const;

function typedIn(given: Record<string, unknown>, names: readonly (keyof Typed)[]): Typed {
  const typed: Typed = {};
  for (const name of names) {
    const value = given[name];
    if (typeof value === 'string' || typeof value === 'number') typed[name] = String(value);
  }
  return { ...typed, country: readCountry(typed.country?.slice(0, 100) ?? '') ?? typed.country };
}

/** A GET shows the form and starts nothing. A POST goes on to the provider, or back to the form. */
export async function paymentLink(strapi: Core.Strapi, ctx: HttpContext): Promise<void> {
  const { links, linkOffer, languages, catalog } = servicesOf(strapi);
  const [visit, language] = [shopperOf(strapi, ctx, 'link'), languageOf(strapi, ctx)];
  const browser = browserOf(ctx, visit);
  const { price, type, id } = ctx.params as { price?: string } & EntryRef;
  const offer = await linkOffer(
    price ?? { type, id },
    visit,
    await languages.frame(language),
    browser,
  );
  if (!offer) return sendMessage(strapi, ctx, 'page.notOnSale', 'page.notOnSale.text');

  const isSent = ctx.method === 'POST';
  const values = isSent
    ? typedIn(visit.body, FIELDS)
    : { quantity: '1', ...typedIn(ctx.query, PRESET) };
  const regions = await links.regionsOf(values);
  const filling = {
    offer,
    visit,
    regions,
    browser,
    typed: { ...values, locale: language ?? undefined },
  };

  // The image is read only to show the form, so that paying costs no further statement.
  async function showForm(status: number, filled: Partial<Filled> = {}): Promise<void> {
    const image = offer?.product && (await catalog.image(offer.product.id));
    sendPage(
      ctx,
      status,
      linkPage(filling.offer, { values, regions, errors: {}, ...filled }, image),
    );
  }
  if (!isSent) return showForm(200);

  try {
    if (Array.isArray(visit.body))
      throw new StatusError(400, 'ValidationError', 'Send the form, not a list.');
    const onward = await links.pay(filling);
    if (typeof onward !== 'string') return await showForm(200, { review: onward });
    seeOther(ctx, onward);
    const isReserved = typeof offer.product?.stock === 'number' || values.code;
    if (browser && isReserved) rememberBrowser(strapi, ctx, browser);
  } catch (error) {
    const shown = FIELDS.filter((name) => name !== 'suggested' && name !== 'locale');
    const { status, errors } = explain(ctx, error, offer.words, shown);
    await showForm(status, { errors });
  }
}
