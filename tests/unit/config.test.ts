import { readConfig } from '../../server/src/config';
import { apiAddress } from '../../server/src/providers/paypal/api/hosts';

test('config/plugins wins over the environment, and blanks count as unset', () => {
  const config = readConfig(
    { paypal: { clientId: 'from-file', clientSecret: undefined }, timeoutMs: '' },
    { PAYPAL_CLIENT_ID: 'from-env', PAYPAL_CLIENT_SECRET: '', PAYPAL_SECRET_KEY: ' secret\r' },
  );
  expect(config).toMatchObject({
    paypal: { clientId: 'from-file', clientSecret: 'secret' },
    timeoutMs: 15000,
    reconcileSeconds: 60,
  });
  expect(config.origins).toEqual({
    'paypal.clientId': 'paypal.clientId in config/plugins',
    'paypal.clientSecret': 'PAYPAL_SECRET_KEY',
  });
});

test('the environment is never inferred from NODE_ENV', () => {
  expect(readConfig({}, { NODE_ENV: 'production' }).environment).toBeUndefined();
  expect(readConfig({}, { PAYPAL_ENVIRONMENT: ' Live ' }).environment).toBe('live');
});

test.each(['https://api-m.paypal.com/', 'https://API.paypal.com'])('%s means live', (address) => {
  const config = readConfig({}, { PAYPAL_BASE_URL: address, PAYPAL_ENVIRONMENT: 'sandbox' });
  expect(config.environment).toBe('live');
  expect(apiAddress('sandbox', config.paypal.baseUrl)).toBe('https://api-m.sandbox.paypal.com');
});

test.each([
  [{ PAYPAL_BASE_URL: 'http://paypal.example.com' }, /PAYPAL_BASE_URL: .*only on loopback/],
  [{ PAYPAL_BASE_URL: 'http://127.0.0.1.example.com' }, /only on loopback/],
  [{ PAYPAL_BASE_URL: 'api-m.paypal.com' }, /https:\/\//],
  [{ PAYPAL_BASE_URL: 'https://api-m.sandbox.paypal.com', PAYPAL_ENVIRONMENT: 'live' }, /sandbox/],
  [{ PAYPAL_ENVIRONMENT: 'production' }, /PAYPAL_ENVIRONMENT: .*sandbox, live/],
  [{ PAY_NOW_TIMEOUT_MS: '15s' }, /PAY_NOW_TIMEOUT_MS: .*whole number/],
  [{ PAY_NOW_RECONCILE_SECONDS: '0' }, /PAY_NOW_RECONCILE_SECONDS: .*from 1/],
])('%j is refused by name', (env, message) => {
  expect(() => readConfig({}, env)).toThrow(message);
});

test('a misspelt key is refused, with the known ones', () => {
  expect(() => readConfig({ paypal: { clientID: 'x' } }, {})).toThrow(/"clientID".*clientId/);
});
