import { listProductsRequest } from '../../../contracts/requests';
import { toSummary } from '../domain/present';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { idempotencyKeyOf, idOf, loggedInUser, visitOf, type Controller } from './http';
import { paymentLink } from './payment-link';

/** Each action is a permission of Users & Permissions, and of an API token. */
export const storefront = ({ strapi }: Context): Controller => ({
  async products(ctx) {
    ctx.body = await servicesOf(strapi).catalog.list(parseInput(listProductsRequest, ctx.query));
  },

  async config(ctx) {
    ctx.body = { data: await servicesOf(strapi).storefront.config() };
  },

  async checkout(ctx) {
    const visit = visitOf(ctx, 'checkout');
    ctx.body = { data: await servicesOf(strapi).storefront.checkout(visit, idempotencyKeyOf(ctx)) };
    ctx.status = 201;
  },

  async payment(ctx) {
    ctx.body = { data: toSummary(await servicesOf(strapi).payments.record(idOf(ctx))) };
  },

  async confirm(ctx) {
    ctx.body = { data: await servicesOf(strapi).buyerRedirects.confirm(idOf(ctx)) };
  },

  pay: (ctx) => paymentLink(strapi, ctx),

  async subscribe(ctx) {
    const visit = { ...visitOf(ctx, 'subscription'), user: loggedInUser(ctx) };
    ctx.body = {
      data: await servicesOf(strapi).subscribing.subscribe(visit, idempotencyKeyOf(ctx)),
    };
    ctx.status = 201;
  },

  async changeSubscription(ctx) {
    const visit = { ...visitOf(ctx, 'subscription'), user: loggedInUser(ctx) };
    ctx.body = { data: await servicesOf(strapi).subscribing.change(idOf(ctx), visit) };
  },

  async cancelSubscription(ctx) {
    ctx.body = {
      data: await servicesOf(strapi).subscribing.cancel(idOf(ctx), loggedInUser(ctx).documentId),
    };
  },

  async me(ctx) {
    ctx.body = { data: await servicesOf(strapi).access.of(loggedInUser(ctx).documentId) };
  },
});
