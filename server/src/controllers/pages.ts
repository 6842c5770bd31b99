import { service, type Context } from '../services/lookup';
import { messagePage } from '../views/page';
import { idOf, sendPage, type Controller } from './http';

export const pages = ({ strapi }: Context): Controller => ({
  async result(ctx) {
    const result = await service(strapi, 'links').result(idOf(ctx));
    if (result) sendPage(ctx, 200, result);
    else sendPage(ctx, 404, messagePage('Not found', 'There is no payment at this address.'));
  },
});
