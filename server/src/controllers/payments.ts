import { createPaymentRequest, listPaymentsRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, bodyOf, idempotencyKeyOf, idOf, type Controller } from './http';

export const payments = ({ strapi }: Context): Controller => ({
  async status(ctx) {
    ctx.body = { data: await servicesOf(strapi).payNow.status() };
  },

  async create(ctx) {
    const request = parseInput(createPaymentRequest, bodyOf(ctx));
    const key = idempotencyKeyOf(ctx);
    ctx.body = { data: await servicesOf(strapi).payNow.start(request, actorOf(ctx), key) };
    ctx.status = 201;
  },

  async list(ctx) {
    ctx.body = await servicesOf(strapi).payments.list(parseInput(listPaymentsRequest, ctx.query));
  },

  async get(ctx) {
    ctx.body = { data: await servicesOf(strapi).payments.get(idOf(ctx)) };
  },

  async result(ctx) {
    ctx.body = { data: await servicesOf(strapi).payments.result(idOf(ctx), actorOf(ctx)) };
  },

  async receipt(ctx) {
    const { id, state } = await servicesOf(strapi).receipts.resend(idOf(ctx), actorOf(ctx));
    ctx.body = { data: { id, state } };
  },

  async sync(ctx) {
    ctx.body = { data: await servicesOf(strapi).inquiries.sync(idOf(ctx), actorOf(ctx)) };
  },
});
