import { eventBody, stored, VERIFY } from '../support/events';
import { request } from '../support/http';
import { TOKEN } from '../support/site';
import { useSite } from '../support/use-site';
import { times } from '../support/wait';

const MB = 1024 * 1024;
const awkward = () =>
  `{ "event_type":"X.Y",\r\n\t"id" : "WH-${Math.random()}", "n": 1.0, "resource": {}, "a": "caf\\u00e9 \\u0000 é 🙂" }\n`;

describe.each([
  ['local', false],
  ['local', true],
  ['api', false],
  ['api', true],
])('verified by %s, with includeUnparsed %s', (mode, includeUnparsed) => {
  const site = useSite({
    webhooks: true,
    env: { PAYPAL_WEBHOOK_VERIFICATION: mode, BODY_CONFIG: JSON.stringify({ includeUnparsed }) },
  });
  const sign = (body: string) => site.simulator.sign({ webhookId: site.webhookId, body });

  test('a body that would not survive parsing is accepted, and stored as it came', async () => {
    const body = awkward();
    expect((await site.deliver(body)).status).toBe(200);
    const [{ id }] = await stored(site, body);
    expect((await site.admin.get(`/webhooks/${id}`)).data.body).toBe(body);
    expect(site.calls().includes(VERIFY)).toBe(mode === 'api');
  });

  test('a changed byte, another webhook id or a missing header gets 401 and stores nothing', async () => {
    const body = awkward();
    const headers = sign(body);
    const answers = [
      await site.deliver(body.replace('1.0', '1.1'), headers),
      await site.deliver(body, site.simulator.sign({ webhookId: 'OTHER', body })),
      await site.deliver(body, { ...headers, 'paypal-auth-algo': 'SHA1withRSA' }),
      await site.deliver(`${body}, "webhook_id": "OTHER"`, headers),
    ];
    for (const name of Object.keys(headers)) {
      const { [name]: _left, ...others } = headers;
      answers.push(await site.deliver(body, others));
    }
    expect(answers.map(({ status }) => status)).toEqual(Array(9).fill(401));
    expect(await stored(site, body)).toEqual([]);
  });

  test('a burst of genuine deliveries is accepted whole', async () => {
    const answers = await times(80, () => site.deliver(eventBody()));
    expect(answers.filter(({ status }) => status !== 200)).toEqual([]);
  });

  test('a flood of forgeries causes a bounded number of calls', async () => {
    const headers = sign('{}');
    const started = Date.now();
    for (let round = 0; round < 8; round++) {
      const answers = await times(50, (index) =>
        site.deliver(eventBody(), {
          ...headers,
          'paypal-cert-url': `${headers['paypal-cert-url']}${round}-${index}`,
        }),
      );
      expect(answers.filter(({ status }) => status !== 401 && status !== 503)).toEqual([]);
    }
    expect(site.calls().length).toBeLessThanOrEqual(51 + (Date.now() - started) / 1000);
    if (mode === 'local') expect((await site.deliver(eventBody())).status).toBe(200);
  });
});

describe('by default', () => {
  const site = useSite({ webhooks: true });
  const address = () => `${site.app.url}/api/pay-now/paypal/webhook`;

  test('a cold check makes three downloads however many wait, and a warm one none', async () => {
    await times(10, () => site.deliver(eventBody()));
    expect(site.calls()).toHaveLength(3);
    site.simulator.clearCalls();
    expect((await site.deliver(eventBody())).status).toBe(200);
    expect(site.calls()).toEqual([]);
  });

  test('1 MB is accepted, and one byte more gets 413, also when it comes in chunks', async () => {
    const body = eventBody().padEnd(MB);
    expect((await site.deliver(body)).status).toBe(200);
    expect((await site.deliver(`${body} `)).error).toMatchObject({ status: 413 });
    const chunks = new Blob([body, body]).stream();
    const init = { method: 'POST', body: chunks, duplex: 'half' };
    expect((await request(address(), init as RequestInit)).status).toBe(413);
  });

  test('a trailing slash and any content type reach the same check', async () => {
    const body = eventBody();
    const signed = site.simulator.sign({ webhookId: site.webhookId, body });
    const headers = { ...signed, 'Content-Type': 'multipart/form-data' };
    expect((await request(`${address()}/`, { method: 'POST', body, headers })).status).toBe(200);
  });

  test.each(['', 'no JSON', '[]', '{"id":1}'])('the signed body "%s" gets 400', async (body) => {
    expect((await site.deliver(body)).status).toBe(400);
  });

  test('with the list unreachable PayPal is asked; without PayPal too, the answer is 503', async () => {
    await site.app.restart();
    site.simulator.addFault({ on: 'crl', status: 503, times: 99 });
    expect((await site.deliver(eventBody())).status).toBe(200);
    expect(site.calls().slice(-2)).toEqual([TOKEN, VERIFY]);

    site.simulator.addFault({ on: 'verify', status: 500, times: 99 });
    const body = eventBody();
    expect((await site.deliver(body)).status).toBe(503);
    expect(await stored(site, body)).toEqual([]);
  });

  test('the site cannot go live while it trusts an extra root', async () => {
    const { error } = await site.admin.put('/settings', { environment: 'live' });
    expect(error.message).toMatch(/PAYPAL_WEBHOOK_CA_FILE.*refused when live/);
    await expect(site.app.restart({ PAYPAL_ENVIRONMENT: 'live' })).rejects.toThrow(
      /PAYPAL_WEBHOOK_CA_FILE.*refused when live/,
    );
  });

  test("without the extra root, the simulator's certificates are not even fetched", async () => {
    await site.app.restart({ PAYPAL_ENVIRONMENT: undefined, PAYPAL_WEBHOOK_CA_FILE: undefined });
    expect((await site.deliver(eventBody())).status).toBe(401);
    expect(site.calls()).toEqual([]);
  });

  test("no webhook id, or the live id that PayPal's own simulator shares, gives 503", async () => {
    const paypal = { sandbox: { webhookId: null }, live: { webhookId: 'WEBHOOK_ID' } };
    await site.admin.put('/settings', { environment: 'live', paypal });
    const { status, error } = await site.deliver(eventBody());
    expect([status, error.message]).toEqual([503, expect.stringContaining('No webhook id')]);
  });
});
