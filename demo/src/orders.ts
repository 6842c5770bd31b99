import type { Core } from '@strapi/strapi';

import type { EventsService } from '../../dist/strapi-server.js';

/** Makes one order for each payment. Nothing here guards against repeats: the plugin does. */
export function createOrdersOnPayment(strapi: Core.Strapi): void {
  const events = strapi.plugin('pay-now').service('events') as unknown as EventsService;
  events.on('payment.completed', 'create-order', async ({ payment }) => {
    await strapi.documents('api::order.order').create({
      data: {
        summary: payment.description,
        total: `${payment.capturedAmount} ${payment.currency}`,
        payment: payment.id,
      },
    });
  });
}
