import type { Core } from '@strapi/strapi';

import type { Simulator } from '../../dist/simulator/index.js';
import type { CheckoutService, InvoicesService, RefundsService } from '../../dist/strapi-server.js';
import { subscribeOn } from './subscribers';

export const HISTORY_DAYS = 28;
const DAY_MS = 86_400_000;

const GOODS = [
  { name: 'Field guide', unitAmount: '9.00' },
  { name: 'Enamel mug', unitAmount: '14.50' },
  { name: 'Workshop ticket', unitAmount: '39.00' },
];

/** The site's clock cannot be moved, so its dates are moved afterwards to match the simulator's. */
async function backdate(strapi: Core.Strapi, id: string, at: Date, isPaid: boolean): Promise<void> {
  const data = { createdAt: at, ...(isPaid && { paidAt: at }) };
  await strapi.db.query('plugin::pay-now.payment').updateMany({ where: { documentId: id }, data });
  await strapi.db
    .query('plugin::pay-now.timeline-entry')
    .updateMany({ where: { subject: id }, data: { createdAt: at } });
}

/** Some weeks of payments and subscribers, made through a simulator whose clock starts `HISTORY_DAYS` ago. */
export async function makeHistory(strapi: Core.Strapi, paypal: Simulator): Promise<void> {
  const service = <Service>(name: string) =>
    strapi.plugin('pay-now').service(name) as unknown as Service;
  const { sync } = service<{ sync(id: string): Promise<{ paidAt: string | null }> }>('payments');
  // Webhooks would race with the backdating.
  paypal.deliverWebhooks({ hold: true });

  let [count, lastPaid] = [0, ''];
  for (let day = HISTORY_DAYS; day > 0; day--) {
    for (let left = 1 + ((day * 5) % 3) + (day < 10 ? 1 : 0); left > 0; left--, count++) {
      const { id, providerOrderId } = await service<CheckoutService>('checkout').create({
        items: GOODS.filter((_, index) => index === (count * 7 + day) % 3).map((item) => ({
          ...item,
          quantity: 1 + (count % 2),
        })),
        currency: count % 5 === 4 ? 'EUR' : 'USD',
        customer: { email: `customer${count + 1}@example.com` },
      });
      const orderId = providerOrderId ?? '';
      paypal.decide({ orderId, choice: count % 13 === 6 ? 'deny' : 'approve' });
      const { paidAt } = await sync(id);
      if (paidAt && count % 17 === 9)
        await service<RefundsService>('refunds').create(id, { amount: '5.00' });
      else if (paidAt) lastPaid = orderId;
      await backdate(strapi, id, new Date(Date.now() - day * DAY_MS), paidAt !== null);
    }
    await subscribeOn(day, strapi, paypal);
    paypal.advanceClock({ seconds: DAY_MS / 1000 });
  }

  await paypal.releaseWebhooks({ times: 0 });
  paypal.deliverWebhooks({});
  paypal.openDispute({ orderId: lastPaid });
  const invoices = service<InvoicesService>('invoices');
  const { id } = await invoices.create({
    currency: 'USD',
    recipient: { businessName: 'Example Ltd', email: 'accounts@example.com' },
    items: [{ name: 'Workshop for a team', quantity: 1, unitAmount: '450.00' }],
  });
  await invoices.send(id);
}
