import { request } from '../support/http';
import { mailIn } from '../support/mail';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { useSite } from '../support/use-site';
import { eventually, times } from '../support/wait';

const phrases = {
  pl: { 'link.continue': 'Dalej' },
  de: { 'link.code': 'Gutschein' },
  'en-GB': { 'link.code': 'Voucher' },
};
const site = useSite({ stripe: true, config: { sendReceipts: true, phrases }, env: OPEN_SHOP });
const shop = shopOf(site);
const SELLER = {
  sellerName: 'Garten GmbH',
  sellerAddress: 'Am Hang 1\n10115 Berlin',
  sellerTaxId: 'DE123456789',
};
const link = (key: string) => `${site.app.url}/api/pay-now/pay/${key}`;
const open = (url: string, language = 'en') =>
  request(url, { headers: { 'Accept-Language': language } });
const plain = (text: string) => text.replace(/<[^>]+>/g, ' ').replace(/\s+/g, ' ');
const bytesAt = async (url: string) => Buffer.from(await (await fetch(url)).arrayBuffer());
const buy = (more: object = {}, token?: string) =>
  shop.buy('book', token, { country: 'DE', ...more });
const numbersOf = ({ documents }: any) => documents.map(({ number }: any) => number);

/** As a reader of PDFs finds it. */
const textAt = (url: string): Promise<string> =>
  site.app.run(async (_, address) => {
    const data = new Uint8Array(await (await fetch(address)).arrayBuffer());
    return (await require('unpdf').extractText(data, { mergePages: true })).text.replace(
      /\s+/g,
      ' ',
    );
  }, url);

/** Sends a page's form, with its hidden fields. */
async function send(url: string, page: string, fields: Record<string, string>, language = 'en') {
  const hidden = [...page.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map(
    ([, name, value]) => [name, value],
  );
  const body = new URLSearchParams({ ...Object.fromEntries(hidden), ...fields });
  return request(url, { method: 'POST', body, headers: { 'Accept-Language': language } });
}

beforeAll(async () => {
  await shop.open();
  await shop.sell({ name: 'Book' }, { key: 'book', amount: '19.99', currency: 'EUR' });
  for (const data of [
    { country: 'DE', name: 'MwSt.', percent: 19 },
    { country: 'CA', region: 'ON', percent: 13 },
  ])
    await shop.save('tax-rate', 'create', { data });
  await shop.save('discount', 'create', { data: { code: 'TEN', percentOff: 10 } });
});

describe('numbered documents', () => {
  let earlier: any;

  test('are off until they are turned on, which takes a seller', async () => {
    earlier = await buy();
    expect([
      earlier.documents,
      (await site.admin.put('/settings', { numberedReceipts: true })).error.message,
    ]).toEqual([[], 'sellerName: Numbered receipts need this.']);
    await site.admin.put('/settings', { numberedReceipts: true, ...SELLER });
    await site.admin.post(`/payments/${earlier.id}/refunds`);
    await site.idle();
    expect((await site.read(earlier)).documents).toEqual([]);
  });

  test("have the seller, the buyer and each rate in the buyer's language, and never change", async () => {
    const customer = { name: 'Łukasz Żółć', email: 'l@example.com' };
    const isLoaded = () =>
      site.app.run(() => Object.keys(require.cache).some((file) => /pdfkit|fontkit/.test(file)));
    const payment = await buy({
      customer,
      billingAddress: 'Ul. Długa 5\r\nGdańsk',
      code: 'ten',
      locale: 'de_DE',
    });
    const [{ url, number }] = payment.documents;
    expect([number, await isLoaded()]).toEqual(['TEST-R-000001', false]);
    const [text, bytes] = [await textAt(url), await bytesAt(url)];
    for (const part of [
      'Garten GmbH',
      'DE123456789',
      'Łukasz Żółć',
      'Gdańsk',
      'Deutschland',
      '(TEN) -2,00 €',
      'MwSt. 19 % 17,99 € 3,42 € 21,41 €',
    ])
      expect(text).toContain(part);
    const [mail] = mailIn(site.folder, customer.email);
    expect(mail.text).toContain(`${site.app.url}/api/pay-now/account\n`);
    expect([
      mail.subject.replace(/\s/g, ' '),
      await bytesAt(/http\S+/.exec(mail.text)![0]),
    ]).toEqual([expect.stringContaining('21,41 €'), bytes]);

    await site.admin.put('/settings', { sellerName: 'Another GmbH' });
    expect(
      (await site.admin.post('/customer/erase', { email: customer.email })).data,
    ).toMatchObject({ keptDocuments: 1 });
    const erased = await site.read(payment);
    expect([
      erased.billingAddress,
      erased.tax.country,
      await bytesAt(erased.documents[0].url),
      await isLoaded(),
    ]).toEqual([null, 'DE', bytes, true]);
    expect((await request(url.slice(0, -1))).status).toBe(404);
  });

  test('each refund has a credit note, and one that fails afterwards a correction', async () => {
    const { token } = await shop.member();
    const payment = await buy({ provider: 'stripe' }, token);
    const { data: refund } = await site.admin.post(`/payments/${payment.id}/refunds`, {
      amount: '5',
    });
    await site.idle();
    site.simulator.bounceRefund({ id: refund.providerId });
    await site.sync(payment);
    await site.idle();
    await site.admin.post(`/payments/${payment.id}/refunds`);
    await site.idle();
    const [purchase] = (await shop.api(token).get('/me/payments')).data;
    expect(numbersOf(purchase)).toEqual([
      'TEST-R-000002',
      'TEST-C-000001',
      'TEST-C-000002',
      'TEST-C-000003',
    ]);
    const texts = await Promise.all(purchase.documents.slice(1).map(({ url }: any) => textAt(url)));
    expect(texts).toEqual(
      [
        /Credit note.*TEST-R-000002.*19% -4.20 EUR -0.80 EUR/,
        /Correction.*19% 4.20 EUR 0.80 EUR/,
        /Credit note.*19% -19.99 EUR -3.80 EUR/,
      ].map((each) => expect.stringMatching(each)),
    );
  });

  test.each([
    ['Γιώργος Παπαδόπουλος', 'Γιώργος Παπαδόπουλος', false],
    ['山田 たろう', '山田 たろう', false],
    ['<b>(A) \\ B</b>', '<b>(A) \\ B</b>', false],
    ['𠮷田', '[U+20BB7]田', true],
    ['राम', '[U+0930][U+093E][U+092E]', true],
  ])('the name %s is shown as %s', async (name, shown, isExplained) => {
    const text = await textAt((await buy({ customer: { name } })).documents[0].url);
    expect([
      text.replaceAll(' ', '').includes(shown.replaceAll(' ', '')),
      text.includes('Unicode numbers'),
    ]).toEqual([true, isExplained]);
  });

  test('a long cart runs over pages, and payments at once have numbers in a row', async () => {
    const items = Array.from({ length: 50 }, (_, n) => ({
      name: `${'Long '.repeat(30)}item${n}.`,
      unitAmount: '1',
    }));
    const payments = await times(8, () => shop.create({ items, currency: 'EUR' }));
    await Promise.all(payments.map((each) => site.comeBack(each)));
    await site.idle();
    const all = await Promise.all(payments.map(site.read));
    expect(all.flatMap(numbersOf).sort()).toEqual(
      all.map((_, n) => `TEST-R-${String(n + 8).padStart(6, '0')}`),
    );
    expect(await textAt(all[0].documents[0].url)).toMatch(/item0\..*item49\..*Total 50.00 EUR/);
  });
});

describe('a payment link', () => {
  test('shows the breakdown before anything is started, and again when it has changed', async () => {
    const url = link('book');
    const form = { quantity: '3', country: 'DE', code: 'ten', provider: 'stripe' };
    const review = await send(url, (await open(url)).text, form);
    expect([review.status, plain(review.text)]).toEqual([
      200,
      expect.stringContaining(
        '3 × Book 59.97 EUR Discount (TEN) -6.00 EUR MwSt. 19% 10.25 EUR Total 64.22 EUR',
      ),
    ]);
    expect((await send(url, review.text, { ...form, code: '' })).status).toBe(200);
    const both = await times(2, () => send(url, review.text, form));
    const [payment] = (await site.admin.get('/payments')).data;
    expect([payment.amount, ...both.map(({ location }) => location)]).toEqual([
      '64.22',
      payment.approvalUrl,
      payment.approvalUrl,
    ]);
  });

  test('asks for a region where rates have one', async () => {
    const answer = async (region: string) =>
      plain((await send(link('book'), '', { country: 'CA', region })).text);
    expect([
      await answer(''),
      await answer('other-US'),
      await answer('ON'),
      await answer('other-CA'),
    ]).toEqual(
      ['Choose your state', 'Choose your state', 'Total 22.59', 'Total 19.99'].map((text) =>
        expect.stringContaining(text),
      ),
    );
  });

  test('suggests amounts, takes a typed one before them, and completes one of 0 by itself', async () => {
    const url = link(
      (await shop.sell({}, { amount: '0', buyerChooses: true, suggestions: '5;10' })).key,
    );
    const { text } = await open(url);
    expect(plain(text)).toContain('5.00 USD 10.00 USD');
    const answer = (fields: object) => send(url, text, { country: 'US', ...fields });
    expect([
      plain((await answer({})).text),
      plain((await answer({ suggested: '10.00' })).text),
      plain((await answer({ suggested: '10.00', amount: '7,5' })).text),
    ]).toEqual(
      ['Enter an amount', 'Total 10.00', 'Total 7.50'].map((part) => expect.stringContaining(part)),
    );
    const { location } = await send(url, (await answer({ amount: '0' })).text, {
      country: 'US',
      amount: '0',
    });
    expect((await open(location)).text).toContain('nothing to pay');
  });

  test("has the site's logo and colour, under a policy that lets them load", async () => {
    await site.admin.put('/settings', {
      logoUrl: 'https://cdn.example/a"b.png',
      brandColor: 'FC0',
    });
    const { text, headers } = await open(link('book'));
    expect([
      text.includes('src="https://cdn.example/a&#34;b.png"'),
      text.includes('--accent: #ffcc00; --on-accent: #000'),
      headers.get('content-security-policy'),
    ]).toEqual([true, true, expect.stringContaining('img-src data: https://cdn.example')]);
    expect((await site.admin.put('/settings', { brandColor: 'red}</style>' })).status).toBe(400);
  });
});

describe('languages', () => {
  test.each([
    ['de-CH,de;q=0.9', 'de-CH', 'Gutschein'],
    ['ja, fr;q=0.5, en;q=0.4', 'fr', '19,99 €'],
    ['pl', 'pl', 'Dalej'],
    ['en-GB,en;q=0.9', 'en-GB', 'Voucher'],
    ['ja', 'en', '19.99 EUR'],
    ['constructor, ;;,*', 'en', 'Continue'],
  ])('a browser that asks for %j gets %s', async (header, locale, part) => {
    const { text } = await open(link('book'), header);
    expect([text.includes(`<html lang="${locale}">`), plain(text)]).toEqual([
      true,
      expect.stringContaining(part),
    ]);
  });

  test('a form is refused in its language', async () => {
    const refusal = async (fields: object) =>
      /role="alert">([^<]+)/.exec(
        (await send(link('book'), '', { country: 'DE', ...fields }, 'de')).text,
      )?.[1];
    const { de } = await import('../../server/src/languages/de');
    expect([
      await refusal({ code: 'NONE' }),
      await refusal({ email: 'x' }),
      await refusal({ quantity: '0' }),
    ]).toEqual([de['code.unknown'], de['refused.email'], de['refused.field']]);
  });

  test("the checkout's locale reaches the provider, the result, the mail and the account page", async () => {
    const email = 'it@example.com';
    const { it: italian } = await import('../../server/src/languages/it');
    const sent = async (provider: string, more = {}) => {
      const payment = await buy({ provider, customer: { email }, ...more });
      return [
        payment,
        site.simulator
          .calls()
          .findLast(({ text }: any) => text?.includes(payment.id) && /intent|mode/.test(text))!
          .text,
      ];
    };
    const [[payment, paypal], [, stripe], [, unnamed]] = [
      await sent('paypal', { locale: 'it' }),
      await sent('stripe', { locale: 'it-CH' }),
      await sent('stripe'),
    ];
    expect([
      paypal.includes('"locale":"it-IT"'),
      stripe.includes('locale=it&'),
      unnamed.includes('locale'),
    ]).toEqual([true, true, false]);
    expect((await open(`${site.app.url}/api/pay-now/result/${payment.id}`)).text).toContain(
      italian['result.thanks'],
    );

    await shop.api().post('/account/link', { email }, { 'Accept-Language': 'it' });
    const mail = await eventually(
      () => mailIn(site.folder, email)[3].subject && mailIn(site.folder, email)[3],
    );
    const { text } = await open(/http\S+/.exec(mail.text)![0]);
    expect([
      mail.subject,
      text.includes(italian['account.purchases']),
      text.match(/\/documents\//g)?.length,
    ]).toEqual([italian['mail.account'], true, 3]);
  });
});

test('with no tax, a link still shows a total that has changed, and takes its own suggestions', async () => {
  await site.app.run((strapi) => strapi.db.query('plugin::pay-now.tax-rate').deleteMany());
  const { text } = await send(link('book'), '', { code: 'TEN', update: '1' });
  for (const changed of [{ code: '' }, { code: 'TEN', quantity: '2' }])
    expect((await send(link('book'), text, { ...changed, provider: 'paypal' } as any)).status).toBe(
      200,
    );
  const dinars = await shop.sell(
    {},
    { amount: '1', currency: 'KWD', buyerChooses: true, suggestions: '5' },
  );
  expect(
    (await send(link(dinars.key), '', { suggested: '5.000', provider: 'stripe' })).status,
  ).toBe(303);
});
