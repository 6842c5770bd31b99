import type { InvoiceAction } from '../../../contracts/invoices';
import { listInvoicesRequest, refreshRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, bodyOf, idOf, inputOf, type Controller, type HttpContext } from './http';

export function invoices({ strapi }: Context): Controller {
  const act = (action: InvoiceAction) => async (ctx: HttpContext) => {
    ctx.body = {
      data: await servicesOf(strapi).invoices[action](idOf(ctx), inputOf(ctx), actorOf(ctx)),
    };
  };

  return {
    async list(ctx) {
      ctx.body = await servicesOf(strapi).invoices.list(parseInput(listInvoicesRequest, ctx.query));
    },

    async get(ctx) {
      ctx.body = { data: await servicesOf(strapi).invoices.get(idOf(ctx)) };
    },

    async create(ctx) {
      ctx.body = { data: await servicesOf(strapi).invoices.create(inputOf(ctx), actorOf(ctx)) };
      ctx.status = 201;
    },

    async sync(ctx) {
      ctx.body = { data: await servicesOf(strapi).invoices.sync(idOf(ctx), actorOf(ctx)) };
    },

    async refresh(ctx) {
      ctx.body = {
        data: await servicesOf(strapi).invoices.refresh(
          parseInput(refreshRequest, bodyOf(ctx)).force,
        ),
      };
    },

    send: act('send'),
    remind: act('remind'),
    cancel: act('cancel'),
  };
}
