import type { Core } from '@strapi/strapi';

import type { Delivered } from '../../../contracts/payments';
import { listProductsRequest } from '../../../contracts/requests';
import type { PaymentRecord } from '../domain/payment';
import { toSummary } from '../domain/present';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { askForLink } from './account';
import {
  bodyOf,
  idempotencyKeyOf,
  idOf,
  loggedInUser,
  shopperOf,
  siteUserOf,
  userIdOf,
  visitOf,
  type Controller,
  type HttpContext,
} from './http';
import { paymentLink } from './payment-link';

export const userVisitOf = (ctx: HttpContext) => ({
  ...visitOf(ctx, 'subscription'),
  user: loggedInUser(ctx),
});

export const delivered = async (
  strapi: Core.Strapi,
  ctx: HttpContext,
  payment: PaymentRecord,
): Promise<Delivered> => ({
  ...toSummary(payment),
  downloads: await servicesOf(strapi).downloads.forCaller(
    payment,
    siteUserOf(ctx)?.documentId ?? null,
  ),
});

/** Each action is a permission of Users & Permissions, and of an API token. */
export const storefront = ({ strapi }: Context): Controller => ({
  async products(ctx) {
    ctx.body = await servicesOf(strapi).catalog.list(parseInput(listProductsRequest, ctx.query));
  },

  async config(ctx) {
    ctx.body = { data: await servicesOf(strapi).storefront.config() };
  },

  async checkout(ctx) {
    const visit = shopperOf(strapi, ctx, 'checkout');
    ctx.body = { data: await servicesOf(strapi).storefront.checkout(visit, idempotencyKeyOf(ctx)) };
    ctx.status = 201;
  },

  async quote(ctx) {
    ctx.body = { data: await servicesOf(strapi).quotes.quote(shopperOf(strapi, ctx, 'checkout')) };
  },

  async payment(ctx) {
    ctx.body = {
      data: await delivered(strapi, ctx, await servicesOf(strapi).payments.record(idOf(ctx))),
    };
  },

  async confirm(ctx) {
    ctx.body = {
      data: await delivered(
        strapi,
        ctx,
        await servicesOf(strapi).buyerRedirects.confirm(idOf(ctx)),
      ),
    };
  },

  pay: (ctx) => paymentLink(strapi, ctx),

  async subscribe(ctx) {
    const { subscribing } = servicesOf(strapi);
    ctx.body = { data: await subscribing.subscribe(userVisitOf(ctx), idempotencyKeyOf(ctx)) };
    ctx.status = 201;
  },

  async previewChange(ctx) {
    ctx.body = { data: await servicesOf(strapi).planChanges.preview(idOf(ctx), userVisitOf(ctx)) };
  },

  async changeSubscription(ctx) {
    ctx.body = { data: await servicesOf(strapi).planChanges.change(idOf(ctx), userVisitOf(ctx)) };
  },

  async cancelSubscription(ctx) {
    ctx.body = { data: await servicesOf(strapi).owners.cancel(idOf(ctx), userIdOf(ctx)) };
  },

  async reactivateSubscription(ctx) {
    const [{ owners }, userId] = [servicesOf(strapi), userIdOf(ctx)];
    ctx.body = {
      data: await owners.reactivate(idOf(ctx), userId, await owners.waysIn(bodyOf(ctx))),
    };
  },

  async portal(ctx) {
    const [{ owners }, userId] = [servicesOf(strapi), userIdOf(ctx)];
    const { returnUrl } = await owners.waysIn(bodyOf(ctx));
    ctx.body = { data: { url: await owners.portal(idOf(ctx), userId, returnUrl) } };
  },

  async me(ctx) {
    ctx.body = { data: await servicesOf(strapi).access.of(userIdOf(ctx)) };
  },

  async myPayments(ctx) {
    ctx.body = await servicesOf(strapi).purchases.of(userIdOf(ctx), ctx.query);
  },

  async claim(ctx) {
    ctx.body = { data: await servicesOf(strapi).purchases.claim(userIdOf(ctx), bodyOf(ctx)) };
  },

  accountLink: (ctx) => askForLink(strapi, ctx),
});
