import { listDisputesRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, bodyOf, idOf, inputOf, type Controller } from './http';

export const reports = ({ strapi }: Context): Controller => ({
  async overview(ctx) {
    ctx.body = { data: await servicesOf(strapi).overview.get(ctx.query) };
  },

  async disputes(ctx) {
    ctx.body = await servicesOf(strapi).disputes.list(parseInput(listDisputesRequest, ctx.query));
  },

  async startAudit(ctx) {
    ctx.body = {
      data: await servicesOf(strapi).audits.start(bodyOf(ctx) as { from: string; before: string }),
    };
    ctx.status = 201;
  },

  async audit(ctx) {
    ctx.body = {
      data: await servicesOf(strapi).audits.get(idOf(ctx) === 'latest' ? undefined : idOf(ctx)),
    };
  },

  async import(ctx) {
    ctx.body = { data: await servicesOf(strapi).audits.import(inputOf(ctx), actorOf(ctx)) };
  },
});
