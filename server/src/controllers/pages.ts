import { servicesOf, type Context } from '../wiring';
import { messagePage } from '../views/page';
import { idOf, sendPage, type Controller } from './http';

export const pages = ({ strapi }: Context): Controller => ({
  async result(ctx) {
    const result = await servicesOf(strapi).links.result(idOf(ctx));
    if (result) sendPage(ctx, 200, result);
    else sendPage(ctx, 404, messagePage('Not found', 'There is no payment at this address.'));
  },
});
