import { createPaymentRequest, listPaymentsRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { service, type Context } from '../services/lookup';
import { actorOf, bodyOf, idempotencyKeyOf, idOf, type Controller } from './http';

export const payments = ({ strapi }: Context): Controller => ({
  async status(ctx) {
    ctx.body = { data: await service(strapi, 'pay-now').status() };
  },

  async create(ctx) {
    const request = parseInput(createPaymentRequest, bodyOf(ctx));
    const key = idempotencyKeyOf(ctx);
    ctx.body = { data: await service(strapi, 'pay-now').start(request, actorOf(ctx), key) };
    ctx.status = 201;
  },

  async list(ctx) {
    ctx.body = await service(strapi, 'payments').list(parseInput(listPaymentsRequest, ctx.query));
  },

  async get(ctx) {
    ctx.body = { data: await service(strapi, 'payments').get(idOf(ctx)) };
  },

  async result(ctx) {
    ctx.body = { data: await service(strapi, 'payments').result(idOf(ctx), actorOf(ctx)) };
  },

  async receipt(ctx) {
    const { id, state } = await service(strapi, 'receipts').resend(idOf(ctx), actorOf(ctx));
    ctx.body = { data: { id, state } };
  },

  async sync(ctx) {
    ctx.body = { data: await service(strapi, 'payments').sync(idOf(ctx), actorOf(ctx)) };
  },
});
