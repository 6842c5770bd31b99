import fc from 'fast-check';

import { downloadFrom } from '../support/exports';
import { request } from '../support/http';
import { mailIn } from '../support/mail';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { LIVE } from '../support/site';
import { useSite } from '../support/use-site';

const NOW = Date.parse('2026-11-15T12:00:00Z');
const site = useSite({ env: { ...OPEN_SHOP, TEST_CLOCK: String(NOW) } });
const shop = shopOf(site);

const rowsOf = async (path: string) => (await downloadFrom(site, path)).rows;
const overview = async (query: string) => (await site.admin.get(`/overview?${query}`)).data;
const date = (movement: any, time: string) =>
  site.edit('movement', movement.id, { occurredAt: Date.parse(time) });

test.each([
  ['Europe/Berlin', '2026-09-30T22:30:00Z', '2026-10-01', 'CHF'],
  ['europe/berlin', '2026-10-25T22:30:00Z', '2026-10-25', 'SEK'],
  ['America/New York', '2026-10-01T04:30:00Z', '2026-10-01', 'NOK'],
])('in %s, a sale at %s that is seen in November is on %s', async (zone, time, day, currency) => {
  await date((await site.pay({ currency })).captures[0], time);
  const { currencies } = await overview(`days=90&timeZone=${encodeURIComponent(zone)}`);
  const { days } = currencies.find((each: any) => each.currency === currency);
  expect(days.filter(({ gross }: any) => gross !== '0.00')).toMatchObject([{ day }]);
});

test('an unknown time zone is refused', async () => {
  const { error } = await site.admin.get('/overview?timeZone=Berlin');
  expect(error.message).toMatch(/^timeZone: .*Europe\/Berlin/);
});

test("August's export has the refund of a July sale, and each month its part of a hold", async () => {
  const sale = await site.pay({ currency: 'GBP' });
  await site.edit('payment', sale.id, { createdAt: '2026-07-30T10:00:00Z' });
  await date(sale.captures[0], '2026-07-30T10:00:00Z');
  const refund = await site.admin.post(`/payments/${sale.id}/refunds`, { amount: '4' });
  await date(refund.data, '2026-08-04T10:00:00Z');
  const hold = await site.pay({ currency: 'GBP', amount: '95', intent: 'authorize' });
  for (const amount of ['20', '30', '5'])
    await site.admin.post(`/payments/${hold.id}/capture`, { amount });
  for (const [index, capture] of (await site.read(hold)).captures.entries())
    await date(capture, ['2026-07-31', '2026-08-01', '2026-08-31'][index]);

  const month = (from: string, before: string) =>
    `currency=GBP&from=2026-${from}-01T00:00:00Z&before=2026-${before}-01T00:00:00Z`;
  const [july, august] = [month('07', '08'), month('08', '09')];
  expect(await rowsOf(`refunds?${august}&dateBy=money`)).toMatchObject([{ amount: '4.00' }]);
  expect(await rowsOf(`refunds?${july}&dateBy=money`)).toEqual([]);
  expect(await rowsOf(`payments?${august}&dateBy=money`)).toMatchObject([
    { id: hold.id, captured: '35.00', captured_utc: '2026-08-31 00:00:00' },
  ]);
  expect(await rowsOf(`payments?${july}&dateBy=money`)).toMatchObject([
    { id: hold.id, captured: '20.00' },
    { id: sale.id, captured: '10.00', refunded: '0.00' },
  ]);
  expect(await rowsOf(`refunds?${july}`)).toMatchObject([{ amount: '4.00' }]);
});

test('for any period and time zone, the two files add up to the overview', async () => {
  const owners = [await site.pay(), await site.pay({ currency: 'EUR' })].map(({ id }) => id);
  const movement = fc.record({
    paymentId: fc.constantFrom(...owners),
    environment: fc.constant('sandbox'),
    type: fc.constantFrom('capture', 'capture', 'refund', 'reversal', 'void'),
    state: fc.constantFrom('completed', 'completed', 'completed', 'pending', 'failed'),
    currency: fc.constantFrom('USD', 'EUR'),
    amountMinor: fc.integer({ min: 100, max: 9999 }),
    feeMinor: fc.option(fc.nat(99)),
    // On the hour, so that many share a moment and some are on a day's edge.
    occurredAt: fc.nat(24 * 45).map((hours) => NOW - hours * 3_600_000),
  });
  const rows = fc.sample(movement, 600);
  await site.app.run(async (strapi, all: any) => {
    for (const data of all) await strapi.db.query('plugin::pay-now.movement').create({ data });
  }, rows);
  await site.admin.put('/settings', { environment: 'live', paypal: { live: LIVE } });
  await date((await site.pay()).captures[0], '2026-11-15T11:30:00Z');
  await site.admin.put('/settings', { environment: 'sandbox' });

  // The simulator's clock is not the site's.
  await site.app.run(
    (strapi, now) =>
      strapi.db
        .getConnection('pay_now_movements')
        .where('occurred_at', '>', now)
        .update({ occurred_at: now }),
    NOW,
  );

  const cents = (amount: string) => Math.round(Number(amount) * 100);
  for (const [timeZone, days, from] of [
    ['Europe/Berlin', 30, '2026-10-17T00:00:00+02:00'],
    ['America/Los_Angeles', 15, '2026-11-01T00:00:00-07:00'],
    ['Asia/Kathmandu', 1, '2026-11-15T00:00:00+05:45'],
    ['UTC', 366, '2025-11-15T00:00:00Z'],
  ] as const) {
    const period = `dateBy=money&from=${encodeURIComponent(from)}&before=2026-11-15T13:00:00Z`;
    const [paid, back] = [await rowsOf(`payments?${period}`), await rowsOf(`refunds?${period}`)];
    const { currencies } = await overview(`days=${days}&timeZone=${timeZone}`);
    expect(currencies.length).toBeGreaterThan(1);
    for (const { currency, gross, fees, refunds, net } of currencies) {
      const sum = (file: any[], column: string) =>
        file.reduce((all, row) => all + (row.currency === currency ? cents(row[column]) : 0), 0);
      expect([
        sum(paid, 'captured'),
        sum(paid, 'fee') - sum(back, 'fee'),
        sum(back, 'amount'),
        sum(paid, 'net') - sum(back, 'amount') + sum(back, 'fee'),
      ]).toEqual([gross, fees, refunds, net].map(cents));
    }
  }
});

test('references that a spreadsheet would change stay text', async () => {
  const references = ['12e3', '1.10', '3/10'];
  const items = [{ name: 'Mug', unitAmount: '5' }];
  for (const reference of references) await shop.create({ items, currency: 'DKK', reference });
  const rows = await rowsOf('payments?currency=DKK');
  expect(rows.map(({ reference }) => reference).reverse()).toEqual(
    references.map((each) => `'${each}`),
  );
  expect(rows[0].created_utc).toMatch(/^2026-11-15 /);
});

test('of a hold that was captured in part, the buyer is told what was charged', async () => {
  await site.admin.put('/settings', { sendReceipts: true, receiptMessage: 'You paid {amount}.' });
  const items = [{ name: 'Room', unitAmount: '95' }];
  const hold = await shop.create({ items, currency: 'USD', intent: 'authorize' });
  const { location } = await site.comeBack(hold);
  expect((await request(location)).text).toContain('95.00 USD');

  await site.admin.post(`/payments/${hold.id}/capture`, { amount: '60', finalCapture: true });
  await site.idle();

  expect((await request(location)).text.match(/[\d.]+ USD/g)).toEqual(['60.00 USD']);
  expect(mailIn(site.folder).at(-1).text).toMatch(
    /You paid 60.00 USD[^]*Room: 95.00 USD\nNot charged: -35.00 USD\nTotal: 60.00 USD/,
  );
  expect(await site.orders(hold)).toMatchObject([{ total: '60.00 USD' }]);
});
