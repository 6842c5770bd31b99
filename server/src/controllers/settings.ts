import {
  testConnectionRequest,
  updateSettingsRequest,
  type UpdateSettingsRequest,
} from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, bodyOf, type Controller } from './http';

export const settings = ({ strapi }: Context): Controller => ({
  async get(ctx) {
    ctx.body = { data: await servicesOf(strapi).credentials.view() };
  },

  async update(ctx) {
    const input = bodyOf(ctx) as UpdateSettingsRequest;
    ctx.body = { data: await servicesOf(strapi).credentials.update(input, actorOf(ctx)) };
  },

  async warnings(ctx) {
    const request = parseInput(updateSettingsRequest, bodyOf(ctx));
    ctx.body = { data: await servicesOf(strapi).stranded.warnings(request) };
  },

  async testConnection(ctx) {
    const request = parseInput(testConnectionRequest, bodyOf(ctx));
    ctx.body = { data: await servicesOf(strapi).testConnection(request) };
  },
});
