import { servicesOf, type Context } from '../wiring';
import { languageOf, sendMessage } from './forms';
import { idOf, sendPage, type Controller } from './http';
import { behindLink } from './signed-link';

export const pages = ({ strapi }: Context): Controller => ({
  async result(ctx) {
    const result = await servicesOf(strapi).links.result(idOf(ctx), languageOf(strapi, ctx));
    if (result) sendPage(ctx, 200, result);
    else await sendMessage(strapi, ctx, 'page.notFound', 'page.noPayment');
  },

  document: behindLink(strapi, async (ctx, token) => {
    const { number, pdf } = await servicesOf(strapi).documents.open(token);
    ctx.attachment(`${number}.pdf`);
    ctx.body = pdf;
  }),
});
