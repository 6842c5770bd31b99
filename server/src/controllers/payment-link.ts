import type { Core } from '@strapi/strapi';

import type { FieldError } from '../../../contracts/plugin';
import { StatusError } from '../errors';
import { toVisitor } from '../middlewares/answers';
import { servicesOf } from '../wiring';
import { linkPage, type Attempt } from '../views/link-page';
import { messagePage } from '../views/page';
import { browserOf, rememberBrowser } from './browser';
import { seeOther, sendPage, visitOf, type HttpContext } from './http';

const FIELDS = ['name', 'email', 'quantity'] as const;

/** A refusal as the form shows it. Any other error is thrown on. */
function explain(thrown: unknown): { status: number; errors: Attempt['errors']; wait?: unknown } {
  const error = toVisitor(thrown);
  if (error instanceof StatusError) {
    return { status: error.status, errors: { '': error.message }, wait: error.details.retryAfter };
  }
  if (!(error instanceof Error) || error.name !== 'ValidationError') throw error;
  const { errors = [] } = (error as { details?: { errors?: FieldError[] } }).details ?? {};
  const fieldOf = (path: string[]) => FIELDS.find((field) => field === path.at(-1)) ?? '';
  return {
    status: 400,
    errors: Object.fromEntries(errors.map(({ path, message }) => [fieldOf(path), message])),
  };
}

/** A GET shows the form and starts nothing. A POST goes on to the provider, or back to the form. */
export async function paymentLink(strapi: Core.Strapi, ctx: HttpContext): Promise<void> {
  const links = servicesOf(strapi).links;
  const visit = visitOf(ctx, 'link');
  const browser = browserOf(ctx, visit);
  const offer = await links.offer((ctx.params as { price: string }).price, visit, browser);
  if (!offer) {
    return sendPage(ctx, 404, messagePage('Not on sale', 'There is nothing to buy at this link.'));
  }
  // The image is read only to show the form, so that paying costs no further statement.
  const showForm = async (status: number, attempt?: Attempt) => {
    const image = await servicesOf(strapi).catalog.image(offer.price.product.id);
    sendPage(ctx, status, linkPage({ ...offer, image }, attempt), image?.url);
  };
  if (ctx.method !== 'POST') return showForm(200);

  try {
    if (Array.isArray(visit.body))
      throw new StatusError(400, 'ValidationError', 'Send the form, not a list.');
    seeOther(ctx, await links.pay(offer, visit, browser));
    if (browser && offer.price.product.stock !== null) rememberBrowser(strapi, ctx, browser);
  } catch (error) {
    const { status, errors, wait } = explain(error);
    if (typeof wait === 'number') ctx.set('Retry-After', String(wait));
    const values: Attempt['values'] = {};
    for (const field of FIELDS) {
      const value = visit.body[field];
      if (typeof value === 'string') values[field] = value;
    }
    await showForm(status, { values, errors });
  }
}
