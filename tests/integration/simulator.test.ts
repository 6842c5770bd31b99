import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';

import { client, request, type Client } from '../support/http';
import { ROOT } from '../support/instance';
import { eventually } from '../support/wait';

const COMMAND = path.join(ROOT, 'bin/pay-now-simulator.js');
const ORDERS = '/v2/checkout/orders';
const usd = (value: string) => ({ currency_code: 'USD', value });
const order = (unit: object = {}) => ({
  intent: 'CAPTURE',
  purchase_units: [{ amount: usd('5.00'), ...unit }],
});

let child: ReturnType<typeof spawn>;
let url: string;
let api: Client;
const control = (name: string, body?: object) => client(url).post(`/simulator/${name}`, body);
const json = async (answer: Promise<{ text: string }>) => JSON.parse((await answer).text);
const token = (pair: string) =>
  request(`${url}/v1/oauth2/token`, {
    method: 'POST',
    headers: { Authorization: `Basic ${btoa(pair)}` },
    body: new URLSearchParams({ grant_type: 'client_credentials' }),
  });

beforeAll(async () => {
  let output = '';
  child = spawn(process.execPath, [COMMAND, '--port', '0', '--account', 'id:secret']);
  child.stdout!.on('data', (chunk) => (output += chunk));
  url = await eventually(() => /PAYPAL_BASE_URL=(http:\/\/127\.0\.0\.1:\d+)/.exec(output)![1]);
  api = client(url, (await json(token('id:secret'))).access_token);
});
afterAll(() => child.kill() && once(child, 'exit'));

test('the command names a bad option', () => {
  const { status, stderr } = spawnSync(process.execPath, [COMMAND, '--port', 'x'], {
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining('--port takes a number')]);
});

test('it wants the right credentials and a token', async () => {
  expect((await json(token('id:wrong'))).error).toBe('invalid_client');
  expect((await client(url).post(ORDERS, order())).status).toBe(401);
});

test.each([
  [{ intent: 'CAPTURE' }, 400, 'MISSING_REQUIRED_PARAMETER'],
  [{ ...order(), intent: 'SALE' }, 400, 'INVALID_PARAMETER_VALUE'],
  [order({ invoice_id: 'x'.repeat(128) }), 400, 'INVALID_STRING_LENGTH'],
  [order({ amount: usd('1,50') }), 400, 'INVALID_PARAMETER_SYNTAX'],
  [order({ amount: usd('1.005') }), 422, 'DECIMAL_PRECISION'],
  [order({ amount: usd('0.00') }), 422, 'CANNOT_BE_ZERO_OR_NEGATIVE'],
  [order({ amount: { currency_code: 'HUF', value: '1.00' } }), 422, 'DECIMALS_NOT_SUPPORTED'],
  [order({ amount: { currency_code: 'ABC', value: '1' } }), 422, 'INVALID_CURRENCY_CODE'],
  [
    order({ items: [{ name: 'a', quantity: '1', unit_amount: usd('5') }] }),
    422,
    'ITEM_TOTAL_REQUIRED',
  ],
  [order({ amount: { ...usd('5'), breakdown: { item_total: usd('4') } } }), 422, 'AMOUNT_MISMATCH'],
])('it refuses order %# as PayPal does', async (body, status, issue) => {
  const answer = await api.post(ORDERS, body);
  expect([answer.status, JSON.parse(answer.text).details[0].issue]).toEqual([status, issue]);
});

test('a request id is replayed, and an invoice id is paid once', async () => {
  const { id } = await json(api.post(ORDERS, order({ invoice_id: 'A' })));
  const form = { method: 'POST', body: new URLSearchParams({ choice: 'approve' }) };
  expect((await request(`${url}/checkoutnow?token=${id}`)).text).toContain('Payment simulator');
  await request(`${url}/checkoutnow?token=${id}`, form);
  const capture = (key: string) =>
    api.post(`${ORDERS}/${id}/capture`, {}, { 'PayPal-Request-Id': key });

  const [first, again, other] = [await capture('1'), await capture('1'), await capture('2')];

  expect([first.status, again.status, again.text]).toEqual([201, 200, first.text]);
  expect(other.text).toContain('ORDER_ALREADY_CAPTURED');
  expect((await api.post(ORDERS, order({ invoice_id: 'A' }))).text).toContain(
    'DUPLICATE_INVOICE_ID',
  );
});

test('faults and the clock are controlled over HTTP', async () => {
  const { id } = await json(api.post(ORDERS, order()));
  const look = async () => (await api.get(`${ORDERS}/${id}`)).status;
  await control('addFault', { on: 'GET', status: 503 });
  expect([await look(), await look()]).toEqual([503, 200]);
  await control('advanceClock', { seconds: 3 * 3600 });
  expect(await look()).toBe(404);
  await control('advanceClock', { seconds: 6 * 3600 });
  expect(await look()).toBe(401);
  expect((await control('addFault', { no: 'GET' })).status).toBe(400);
});
