import AxeBuilder from '@axe-core/playwright';

import { button, expect, openAs, photograph, test, useSite } from '../support/browser';
import { OPEN_SHOP, shopOf } from '../support/shop';

const site = useSite({ stripe: true, env: OPEN_SHOP });
const shop = shopOf(site);
const PHONE = { viewport: { width: 375, height: 700 }, locale: 'de-DE', javaScriptEnabled: false };

test('an editor makes a code; a German buyer on a phone uses it and pays; an admin opens the PDF', async ({
  page,
  browser,
}) => {
  await shop.open();
  const { key } = await shop.sell({ name: 'Saatgut-Box' }, { amount: '19.99', currency: 'EUR' });
  await shop.save('tax-rate', 'create', { data: { country: 'DE', name: 'MwSt.', percent: '19' } });
  await page.addInitScript(() =>
    localStorage.setItem(
      'STRAPI_GUIDED_TOUR',
      '{"enabled":false,"tours":{},"completedActions":[]}',
    ),
  );

  await openAs(page, `${site.app.url}/admin/settings/pay-now/shop`);
  await page.getByRole('textbox', { name: 'Colour' }).fill('#2f6846');
  await page.getByRole('checkbox', { name: 'Numbered PDF receipts' }).press('Space');
  await page.getByLabel("Seller's legal name").fill('Balkongarten GmbH');
  await button(page, 'Save').click();
  await expect(page.getByText('Numbered receipts need this.').first()).toBeVisible();
  await page.getByLabel("Seller's address").fill('Am Hang 1\n10115 Berlin');
  await button(page, 'Save').click();
  await expect(button(page, 'Save')).toBeDisabled();
  await photograph(page, 'shop-tax');

  await page.goto(
    `${site.app.url}/admin/content-manager/collection-types/plugin::pay-now.discount/create`,
  );
  await page.getByRole('textbox', { name: 'Code' }).fill('Frühling');
  await page.getByRole('textbox', { name: 'Percent off' }).fill('110');
  await button(page, 'Save').click();
  await expect(page.getByText('a percentage from 0 to 100').first()).toBeVisible();
  await page.getByRole('textbox', { name: 'Percent off' }).fill('10 %');
  await button(page, 'Save').click();
  await expect(page.getByText('Not used yet.')).toBeVisible();

  const phone = await (await browser.newContext(PHONE)).newPage();
  await phone.goto(`${site.app.url}/api/pay-now/pay/${key}`);
  await phone.getByLabel('Menge').fill('3');
  await phone.getByRole('combobox').selectOption({ label: 'Deutschland' });
  await phone.locator('[name=code]').fill('frühling ');
  await phone.keyboard.press('Enter');
  await expect(phone.getByRole('status')).toContainText(/59,97.*-6,00.*10,25.*64,22\s€/s);
  await photograph(phone, 'breakdown');
  await phone.locator('[value=paypal]').click();
  await button(phone, 'Approve').click();
  await expect(phone.getByRole('main')).toContainText(/Dank.*64,22\s€/s);
  await photograph(phone, 'result-german');

  await page.reload();
  await expect(page.getByText('Used once.')).toBeVisible();
  await photograph(page, 'discount');
  await site.idle();
  await page.goto(
    `${site.app.url}/admin/plugins/pay-now/payments/${phone.url().split('/').at(-1)}`,
  );
  const link = page.getByRole('link', { name: 'TEST-R-000001' });
  await link.scrollIntoViewIfNeeded();
  await photograph(page, 'payment-tax');
  expect((await (await fetch((await link.getAttribute('href'))!)).text()).slice(0, 5)).toBe(
    '%PDF-',
  );

  const tip = await shop.sell(
    { name: 'A tip' },
    { amount: '1', buyerChooses: true, suggestions: '3; 5; 10' },
  );
  await page.setViewportSize({ width: 320, height: 700 });
  await page.goto(`${site.app.url}/api/pay-now/pay/${tip.key}?country=de`);
  await page.getByRole('radio', { name: '5.00 USD' }).check();
  await button(page, 'Continue').click();
  await expect(page.getByRole('status')).toContainText('5.95 USD');
  await photograph(page, 'link-chosen');
  expect([
    (await new AxeBuilder({ page }).analyze()).violations,
    await page.evaluate(() => document.documentElement.scrollWidth),
  ]).toEqual([[], 320]);
});
