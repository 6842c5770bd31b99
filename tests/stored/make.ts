// Writes the sample database of the current format. Run it once for each new format:
//   node -r ./bench/register.js tests/stored/make.ts
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { WHOLE_INVOICE } from '../support/invoices';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { startSite, type Site } from '../support/site';
import { subscribersOf } from '../support/subscribers';
import { eventually } from '../support/wait';
import { ENCRYPTION_KEY, readEverything } from './sample';

async function fill(site: Site) {
  const { admin, simulator } = site;
  const shop = shopOf(site);
  await shop.open();
  await admin.put('/settings', { brandName: 'Café Zoë', sendReceipts: true });
  const member = await shop.member();
  const pass = await shop.sell(
    { tier: 'basic', rank: 1, stock: 5, needsShipping: true },
    { key: 'pass', months: 12 },
  );
  const bought = await shop.buy(pass.key, member.token, {
    customer: { name: 'Zoë', email: 'Zoe@example.com' },
  });
  await admin.post(`/payments/${bought.id}/refunds`, { amount: '2', note: 'Late' });
  await shop.checkout(pass.key, { provider: 'stripe' });
  const entry = await site.app.run(async (strapi, type) => {
    const params = { data: { title: 'An article', sale: { amount: '3' } }, status: 'published' };
    return { type, id: (await strapi.documents(type).create(params)).documentId };
  }, 'api::article.article');
  await shop.buy('', member.token, { items: [{ entry }] });
  const hold = await site.pay({ intent: 'authorize', currency: 'JPY', amount: '500' });
  await admin.post(`/payments/${hold.id}/capture`, { amount: '200' });
  const card = await site.pay({ provider: 'stripe', currency: 'KWD', amount: '5.12' });
  simulator.openDispute({ orderId: card.providerOrderId });
  await site.pay({}, 'approve', { captureAmount: { currency_code: 'USD', value: '9.00' } });

  await admin.put('/settings', {
    numberedReceipts: true,
    sellerName: 'Café Zoë',
    sellerAddress: 'Graz',
  });
  const rules = {
    discount: { code: 'SPRING', percentOff: '10', maxUses: 5 },
    'tax-rate': { country: 'AT', percent: '20' },
    'shipping-rate': { countries: 'AT', amount: '4', currency: 'USD' },
  };
  for (const [type, data] of Object.entries(rules)) await shop.save(type, 'create', { data });
  const taxed = await shop.buy(pass.key, member.token, { code: 'spring', country: 'AT' });
  await admin.post(`/payments/${taxed.id}/refunds`, { amount: '1' });

  await shop.sell({ tier: 'pro', rank: 2 }, { key: 'pro', interval: 'month' });
  await subscribersOf(site).subscribe('pro', member, { country: 'AT' });
  await admin.post('/access', { user: member.id, product: pass.slug, days: 10, reason: 'A gift' });
  const { data: invoice } = await admin.post('/invoices', WHOLE_INVOICE);
  await admin.post(`/invoices/${invoice.id}/send`);
  simulator.payInvoice({ id: simulator.invoices()[0].id, amount: '20.00' });
  await shop.api().post('/account/link', { email: 'zoe@example.com' });
  await admin.post('/audits', { from: new Date(Date.now() - 86_400_000), before: new Date() });
  await eventually(async () => {
    const [disputes, audit, latest] = await Promise.all(
      ['/disputes', '/audits/latest', `/invoices/${invoice.id}`].map(
        async (each) => (await admin.get(each)).data,
      ),
    );
    if (!disputes.length || audit.state !== 'done' || latest.state !== 'partially_paid')
      throw new Error('Not all has arrived.');
  });
  await site.idle();
  await admin.get('/health');
  return member.id;
}

/** However long the sample takes to open, no check falls due and changes what it shows. */
const putChecksOff = (site: Site) =>
  site.app.run(async (strapi) => {
    const dueAt = Date.now() + 3_600_000;
    for (const { uid, attributes } of Object.values<any>(strapi.plugin('pay-now').contentTypes))
      if (attributes.dueAt)
        await strapi.db
          .query(uid)
          .updateMany({ where: { dueAt: { $lt: dueAt } }, data: { dueAt } });
    // Each simulator is another account, which would have every open record checked at once.
    await strapi.db.getConnection('pay_now_tasks').whereLike('name', 'account.%').delete();
  });

async function main() {
  const site = await startSite({
    plain: true,
    stripe: true,
    webhooks: true,
    database: 'sqlite',
    env: { ...OPEN_SHOP, ENCRYPTION_KEY },
  });
  try {
    const userId = await fill(site);
    await putChecksOff(site);
    const answers = await readEverything(site, userId);
    const copy = path.join(site.folder, 'copy.db');
    const format = await site.app.run(async (strapi, file) => {
      await strapi.db.connection.raw('vacuum into ?', [file]);
      return (
        await strapi.db.getConnection('pay_now_settings').where({ name: 'formatVersion' }).first()
      ).value;
    }, copy);
    // A released format's sample is never written again.
    const write = (ending: string, content: string | Buffer) =>
      fs.writeFileSync(path.join(__dirname, `format-${format}.${ending}`), content, { flag: 'wx' });
    write('db.gz', gzipSync(fs.readFileSync(copy)));
    write('json', JSON.stringify({ madeAt: Date.now(), userId, answers }));
  } finally {
    await site.stop();
  }
}

void main();
