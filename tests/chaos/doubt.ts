import { client } from '../support/http';
import type { Site } from '../support/site';
import { eventually } from '../support/wait';
import { insist } from './buyer';

const AMOUNT = '0.41';

/**
 * A refund gets no answer, and the merchant makes the same one at the provider. Ours must wait
 * until they send or drop it. Gives how many refunds the payment is then meant to have.
 */
export async function refundInDoubt(
  site: Site,
  url: string,
  payment: any,
  choice: 'send' | 'drop',
) {
  const admin = client(`${url}/pay-now`, site.admin.token);
  const path = `/payments/${payment.id}`;
  const until = (test: (latest: any) => unknown) =>
    eventually(async () => {
      const { data } = await admin.post(`${path}/sync`);
      if (!test(data)) throw new Error(`Not yet: ${JSON.stringify(data)}`);
      return data;
    }, 180_000);

  const { providerCaptureId: captureId } = await until(({ paidAt }) => paidAt);
  const isStripe = payment.provider === 'stripe';
  const outage = { on: isStripe ? 'POST /v1/refunds' : 'POST .*/refund$', about: captureId };
  site.simulator.addFault({ ...outage, status: 500, stored: isStripe, times: 1e6 });
  const headers = { 'Idempotency-Key': `doubt-${payment.id}` };
  await insist(() => admin.post(`${path}/refunds`, { amount: AMOUNT }, headers));
  site.simulator.refund({ orderId: payment.providerOrderId, amount: AMOUNT });
  const { inDoubt } = await until(
    (latest) => latest.refundedAmount === AMOUNT && latest.inDoubt[0],
  );

  site.simulator.clearFaults({ about: captureId });
  await insist(() => admin.post(`${path}/sync`));
  expect(site.taken(payment)[0].refunds).toHaveLength(1);
  await insist(() => admin.post(`${path}/requests/${inDoubt[0].id}/${choice}`));
  return choice === 'send' ? 2 : 1;
}
