import { testConnectionRequest, updateSettingsRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { service, type Context } from '../services/lookup';
import { actorOf, bodyOf, type Controller } from './http';

export const settings = ({ strapi }: Context): Controller => ({
  async get(ctx) {
    ctx.body = { data: await service(strapi, 'credentials').view() };
  },

  async update(ctx) {
    const request = parseInput(updateSettingsRequest, bodyOf(ctx));
    ctx.body = { data: await service(strapi, 'credentials').update(request, actorOf(ctx)) };
  },

  async testConnection(ctx) {
    const request = parseInput(testConnectionRequest, bodyOf(ctx));
    ctx.body = { data: await service(strapi, 'credentials').testConnection(request) };
  },
});
