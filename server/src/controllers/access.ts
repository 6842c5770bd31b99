import { searchRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, idOf, inputOf, type Controller } from './http';

export const access = ({ strapi }: Context): Controller => ({
  async list(ctx) {
    ctx.body = await servicesOf(strapi).members.list(parseInput(searchRequest, ctx.query));
  },

  async products(ctx) {
    ctx.body = { data: await servicesOf(strapi).members.products() };
  },

  async member(ctx) {
    ctx.body = { data: await servicesOf(strapi).members.get(idOf(ctx)) };
  },

  async give(ctx) {
    ctx.body = { data: await servicesOf(strapi).members.give(inputOf(ctx), actorOf(ctx)) };
    ctx.status = 201;
  },

  async end(ctx) {
    ctx.body = { data: await servicesOf(strapi).members.end(inputOf(ctx), actorOf(ctx)) };
  },
});
