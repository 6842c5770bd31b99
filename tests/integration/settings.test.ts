import { CREATE, LIVE, LOOK, SANDBOX, startSite, TOKEN } from '../support/site';
import { useSite } from '../support/use-site';

const BODY = { amount: '1', currency: 'USD' };

describe('saved in the admin', () => {
  const site = useSite({ bare: true });
  const view = async () => (await site.admin.get('/settings')).data;

  test('without credentials the app runs and says what to do', async () => {
    expect((await site.admin.get('/status')).data).toMatchObject({
      environment: 'sandbox',
      problem: 'noCredentials',
      defaultAmount: '1.00',
      defaultCurrency: 'USD',
    });
    const { status, error } = await site.admin.post('/payments', BODY);
    expect([status, error.message]).toEqual([
      400,
      expect.stringContaining('Pay Now → Credentials'),
    ]);
    expect((await site.admin.get('/payments')).data).toEqual([]);
  });

  test.each([
    [{ frontendUrl: 'not an address' }, 'frontendUrl'],
    [{ environment: 'production' }, 'environment'],
  ])("the site's own code cannot save %j either", async (input, field) => {
    const before = await view();
    const saving = site.app.run(
      (strapi, given) =>
        strapi.plugin('pay-now').service('credentials').update(given, { id: '1', name: 'Script' }),
      input,
    );
    await expect(saving).rejects.toThrow(field);
    expect(await view()).toEqual(before);
  });

  test('credentials can be tested before they are saved', async () => {
    const test = async (body: object) => (await site.admin.post('/settings/test', body)).data;
    expect(await test(SANDBOX)).toEqual({ ok: true });
    expect(await test({ ...SANDBOX, clientSecret: 'wrong' })).toEqual({
      ok: false,
      message: expect.stringMatching(/refused these sandbox credentials.*Live/),
    });
    expect(await test({})).toMatchObject({ ok: false });
    expect(site.calls()).toEqual([TOKEN, TOKEN, CREATE, LOOK, TOKEN]);
  });

  test("an editor's pasted credentials work at once, and the change is recorded", async () => {
    const editor = await site.login('strapi-editor', 'editor@example.com');
    const sandbox = {
      clientId: `\u200b ${SANDBOX.clientId}\u00a0`,
      clientSecret: `\t${SANDBOX.clientSecret}\r\n`,
    };

    const { data, text } = await editor.put('/settings', {
      brandName: ' Shop ',
      paypal: { sandbox },
    });

    expect(data.paypal).toMatchObject({
      sandbox: { clientId: SANDBOX.clientId, hasClientSecret: true, problem: null },
      live: { clientId: null, hasClientSecret: false, problem: 'noCredentials' },
    });
    expect(text).not.toContain('S3CRET');
    expect(data.history).toEqual([
      {
        id: expect.any(String),
        at: expect.stringMatching(/^\d{4}-/),
        actor: 'editor (editor@example.com)',
        changes: [
          { setting: 'brandName', action: 'set', value: 'Shop' },
          { setting: 'paypal.sandbox.clientId', action: 'set', value: SANDBOX.clientId },
          { setting: 'paypal.sandbox.clientSecret', action: 'set' },
        ],
      },
    ]);
    expect((await site.pay()).state).toBe('completed');
  });

  test('no table holds the secret in the clear', async () => {
    const everything = await site.app.run(async (strapi) => {
      const tables = await strapi.db.dialect.schemaInspector.getTables();
      return JSON.stringify(
        await Promise.all(tables.map((name: string) => strapi.db.getConnection(name))),
      );
    });
    expect(everything).toContain(SANDBOX.clientId);
    expect(everything).not.toContain('S3CRET');
  });

  test('an empty secret keeps the saved one, and saving nothing new records nothing', async () => {
    const sandbox = { clientId: SANDBOX.clientId, clientSecret: '' };
    const { data } = await site.admin.put('/settings', {
      environment: 'sandbox',
      paypal: { sandbox },
    });
    expect([data.paypal.sandbox.hasClientSecret, data.history.length]).toEqual([true, 1]);
  });

  test('the default amount is read as typed', async () => {
    await site.admin.put('/settings', { defaultAmount: '2,5', defaultCurrency: 'eur' });
    expect((await site.admin.get('/status')).data).toMatchObject({
      defaultAmount: '2.50',
      defaultCurrency: 'EUR',
    });
  });

  test.each([
    [{ defaultCurrency: 'JPY' }, /^defaultAmount: .*whole/],
    [{ environment: 'production' }, /^environment: /],
    [{ brandName: 'x'.repeat(128) }, /^brandName: .*127/],
    [{ paypal: { live: { clientSecret: '••••••' } } }, /^paypal.live.clientSecret: .*unmasked/],
    [{ paypal: { baseUrl: 'https://example.com' } }, /Unknown field "baseUrl"/],
  ])('%j is refused, and nothing is saved', async (body, message) => {
    const before = await view();
    const answer = await site.admin.put('/settings', { brandName: 'Other', ...body });
    expect([answer.status, answer.error.message]).toEqual([400, expect.stringMatching(message)]);
    expect(await view()).toEqual(before);
  });

  test('a changed encryption key is named, and entering the secret again mends it', async () => {
    await site.app.restart({ ENCRYPTION_KEY: 'another' });
    expect(site.calls()).toEqual([]);
    expect((await view()).paypal.sandbox.problem).toBe('encryptionKeyChanged');
    expect((await site.admin.post('/payments', BODY)).error.message).toMatch(
      /encryption key has changed/,
    );

    await site.admin.put('/settings', { paypal: { sandbox: SANDBOX } });
    expect((await site.pay()).state).toBe('completed');
  });

  test('without an encryption key no secret is saved', async () => {
    await site.app.restart({ ENCRYPTION_KEY: '' });
    const answer = await site.admin.put('/settings', { paypal: { live: LIVE } });
    expect([answer.status, answer.error.message]).toEqual([
      400,
      expect.stringContaining('ENCRYPTION_KEY'),
    ]);
    expect(await view()).toMatchObject({
      canEncrypt: false,
      paypal: { sandbox: { problem: 'encryptionKeyMissing' }, live: { clientId: null } },
    });
  });

  test('null removes a secret', async () => {
    const { data } = await site.admin.put('/settings', {
      paypal: { sandbox: { clientSecret: null } },
    });
    expect(data.paypal.sandbox).toMatchObject({ hasClientSecret: false, problem: 'noCredentials' });
    expect(data.history[0].changes).toEqual([
      { setting: 'paypal.sandbox.clientSecret', action: 'removed' },
    ]);
  });
});

describe('set outside the admin', () => {
  const site = useSite({
    bare: true,
    config: { defaultAmount: '5.00', paypal: { clientId: SANDBOX.clientId } },
    env: { PAYPAL_CLIENT_ID: 'loses', PAYPAL_SECRET_KEY: SANDBOX.clientSecret, ENCRYPTION_KEY: '' },
  });

  test('values work, show as locked, and cannot be changed', async () => {
    expect((await site.pay()).state).toBe('completed');
    const { data, text } = await site.admin.get('/settings');
    expect(text).not.toContain('S3CRET');
    expect(data.locked).toEqual({
      defaultAmount: 'defaultAmount in config/plugins',
      'paypal.sandbox.clientId': 'paypal.clientId in config/plugins',
      'paypal.sandbox.clientSecret': 'PAYPAL_SECRET_KEY',
    });
    const answer = await site.admin.put('/settings', {
      paypal: { sandbox: { clientSecret: 'x' } },
    });
    expect([answer.status, answer.error.message]).toEqual([
      400,
      expect.stringContaining('PAYPAL_SECRET_KEY'),
    ]);
  });

  test('they do not follow a switch to live', async () => {
    await site.admin.put('/settings', { environment: 'live' });
    expect((await site.admin.post('/payments', BODY)).error.message).toMatch(
      /no PayPal live credentials/,
    );
    expect(site.calls()).toEqual([]);
  });
});

test('a mistake in the configuration stops the start and is named', async () => {
  await expect(startSite({ config: { defaultCurrency: 'XYZ' } })).rejects.toThrow(
    /Pay Now cannot start.*defaultCurrency: PayPal and Stripe cannot charge XYZ/,
  );
});
