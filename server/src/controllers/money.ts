import { exportRequest } from '../../../contracts/requests';
import { parseInput } from '../errors';
import { servicesOf, type Context } from '../wiring';
import { actorOf, idOf, inputOf, type Controller, type HttpContext } from './http';

/** What an admin does to a payment. The services check the input. */
export function money({ strapi }: Context): Controller {
  const onHold = (action: 'capture' | 'void' | 'reauthorize') => async (ctx: HttpContext) => {
    ctx.body = {
      data: await servicesOf(strapi).holds[action](idOf(ctx), inputOf(ctx), actorOf(ctx)),
    };
  };
  const review = (action: 'accept' | 'dismiss') => async (ctx: HttpContext) => {
    ctx.body = {
      data: await servicesOf(strapi).reviews[action](idOf(ctx), inputOf(ctx), actorOf(ctx)),
    };
  };
  const inDoubt = (action: 'send' | 'drop') => async (ctx: HttpContext) => {
    const { requestId } = ctx.params as { requestId: string };
    ctx.body = {
      data: await servicesOf(strapi).doubts[action](idOf(ctx), requestId, actorOf(ctx)),
    };
  };
  const download = (what: 'payments' | 'refunds' | 'tax') => (ctx: HttpContext) => {
    const request = parseInput(exportRequest, ctx.query);
    ctx.attachment(`${what}-${new Date().toISOString().slice(0, 10)}.csv`);
    ctx.type = 'text/csv; charset=utf-8';
    const exports = servicesOf(strapi).csvExports;
    ctx.body = exports[what](request).on('error', () => ctx.res.destroy());
    return Promise.resolve();
  };

  return {
    async refund(ctx) {
      ctx.body = {
        data: await servicesOf(strapi).refunds.create(idOf(ctx), inputOf(ctx), actorOf(ctx)),
      };
      ctx.status = 201;
    },

    capture: onHold('capture'),
    void: onHold('void'),
    reauthorize: onHold('reauthorize'),
    sendRequest: inDoubt('send'),
    dropRequest: inDoubt('drop'),
    accept: review('accept'),
    dismiss: review('dismiss'),

    async erase(ctx) {
      ctx.body = { data: await servicesOf(strapi).privacy.erase(idOf(ctx), actorOf(ctx)) };
    },

    exportPayments: download('payments'),
    exportRefunds: download('refunds'),
    exportTax: download('tax'),
  };
}
