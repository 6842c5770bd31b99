import type { Core } from '@strapi/strapi';

import type { EntryRef } from '../../../contracts/sale';
import { StatusError } from '../errors';
import { servicesOf } from '../wiring';
import { linkPage, type Attempt } from '../views/link-page';
import { messagePage } from '../views/page';
import { browserOf, rememberBrowser } from './browser';
import { explain } from './forms';
import { seeOther, sendPage, shopperOf, type HttpContext } from './http';

const FIELDS = ['name', 'email', 'quantity'] as const;

/** A GET shows the form and starts nothing. A POST goes on to the provider, or back to the form. */
export async function paymentLink(strapi: Core.Strapi, ctx: HttpContext): Promise<void> {
  const links = servicesOf(strapi).links;
  const visit = shopperOf(strapi, ctx, 'link');
  const browser = browserOf(ctx, visit);
  const { price, type, id } = ctx.params as { price?: string } & EntryRef;
  const offer = await links.offer(price ?? { type, id }, visit, browser);
  if (!offer) {
    return sendPage(ctx, 404, messagePage('Not on sale', 'There is nothing to buy at this link.'));
  }
  // The image is read only to show the form, so that paying costs no further statement.
  const showForm = async (status: number, attempt?: Attempt) => {
    const image = offer.product && (await servicesOf(strapi).catalog.image(offer.product.id));
    sendPage(ctx, status, linkPage({ ...offer, image }, attempt), image?.url);
  };
  if (ctx.method !== 'POST') return showForm(200);

  try {
    if (Array.isArray(visit.body))
      throw new StatusError(400, 'ValidationError', 'Send the form, not a list.');
    seeOther(ctx, await links.pay(offer, visit, browser));
    if (browser && typeof offer.product?.stock === 'number') rememberBrowser(strapi, ctx, browser);
  } catch (error) {
    const { status, errors } = explain(ctx, error, FIELDS);
    const values: Attempt['values'] = {};
    for (const field of FIELDS) {
      const value = visit.body[field];
      if (typeof value === 'string') values[field] = value;
    }
    await showForm(status, { values, errors });
  }
}
