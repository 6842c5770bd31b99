import { servicesOf, type Context } from '../wiring';
import { actorOf, bodyOf, type Controller } from './http';

export const customers = ({ strapi }: Context): Controller => ({
  async find(ctx) {
    ctx.body = await servicesOf(strapi).customers.find(ctx.query);
  },

  async get(ctx) {
    ctx.body = { data: await servicesOf(strapi).customers.get(ctx.query) };
  },

  async erase(ctx) {
    const input = bodyOf(ctx) as { email: string };
    ctx.body = { data: await servicesOf(strapi).privacy.erasePerson(input, actorOf(ctx)) };
  },
});
