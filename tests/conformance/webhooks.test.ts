import { readEvent, SUBSCRIBED_TYPES } from '../../server/src/providers/paypal/webhooks/events';
import { eventBody, stored } from '../support/events';
import { useSite } from '../support/use-site';
import { bytes, names, recorded } from './data';
import { misfits, operationOf } from './openapi';

const site = useSite({ webhooks: true, env: { PAYPAL_WEBHOOK_VERIFICATION: 'api' } });
const sample = (name: string) => bytes(`paypal/events/${name}`).toString();

test.each(names('paypal/events'))('%s is stored and ends without an error', async (name) => {
  // Several of PayPal's samples share one id.
  const body = sample(name).replace(JSON.parse(sample(name)).id, `WH-${name}`);
  expect((await site.deliver(body)).status).toBe(200);
  await site.idle();
  expect(await stored(site, body)).toMatchObject([{ state: 'ignored', error: null, failures: 0 }]);
});

test.each([
  ['CHECKOUT.ORDER.APPROVED.1', { says: 'approved', orderId: '4K5112848U951142F' }],
  ['PAYMENT.CAPTURE.COMPLETED.3', { says: 'completed', orderId: '28U14622MW998902M' }],
  ['PAYMENT.CAPTURE.PENDING.2', { says: 'pending', orderId: '8PR65097T8571330M' }],
  ['PAYMENT.CAPTURE.DECLINED.1', { says: 'declined', orderId: '6AY135578D653613P' }],
  ['PAYMENT.CAPTURE.DENIED.2', { says: 'declined', captureId: '1YH34677BD7819356' }],
  ['PAYMENT.CAPTURE.REFUNDED.2', { says: 'refunded', captureId: '0JF852973C016714D' }],
  ['PAYMENT.CAPTURE.REVERSED.1', { captureId: '4L335234718889942' }],
])('%s points at its record', (name, signal) => {
  expect(readEvent(sample(`${name}.json`))?.signal).toMatchObject(signal);
});

test('every type that the plugin subscribes to is one that PayPal lists', () => {
  const listed = recorded('webhook-event-types').body.event_types.map(({ name }: any) => name);
  expect(listed).toEqual(expect.arrayContaining(SUBSCRIBED_TYPES));
});

test("registering, updating and verifying fit PayPal's specification", async () => {
  site.simulator.webhooks()[0].url += '/old';
  await site.admin.post('/settings/webhook');
  site.simulator.webhooks()[1].types = ['PAYMENT.CAPTURE.COMPLETED'];
  await site.admin.post('/settings/webhook');
  const body = eventBody();
  await site.deliver(
    body,
    site.simulator.sign({ webhookId: site.simulator.webhooks()[1].id, body }),
  );

  const calls = site.simulator.calls();
  expect(calls.flatMap(misfits)).toEqual([]);
  expect(new Set(calls.map(operationOf)).size).toBe(4);
});

test("PayPal's recorded answers are read", async () => {
  const answerWith = (name: string) => {
    const { request, status, body } = recorded(name);
    site.simulator.addFault({ on: `${request.method} ${request.path}`, status, body });
  };
  answerWith('webhook-verify-success');
  answerWith('webhook-verify-failure');
  const statuses = [await site.deliver(eventBody()), await site.deliver(eventBody())];
  expect(statuses.map(({ status }) => status)).toEqual([200, 401]);

  for (const webhook of site.simulator.webhooks()) webhook.url += '/older';
  answerWith('webhook-create');
  const { data } = await site.admin.post('/settings/webhook');
  expect(data.webhookId).toBe(recorded('webhook-create').body.id);
});
