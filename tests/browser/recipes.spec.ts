// The files of recipes/, with the providers' React packages. Only the providers' own scripts are stand-ins.
import { expect, test, type Page } from '@playwright/test';
import { buildSync } from 'esbuild';

import { button } from '../support/browser';
import { ROOT } from '../support/instance';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { startSite, STRIPE, type Site } from '../support/site';

const APP = `
  import { StrictMode } from 'react';
  import { createRoot } from 'react-dom/client';
  import { CardForm } from './recipes/CardForm';
  import { PayPalButton } from './recipes/PayPalButton';
  import { storefront } from './recipes/storefront';

  const shop = storefront(location.origin);
  const query = new URLSearchParams(location.search);
  const Buy = query.get('with') === 'paypal' ? PayPalButton : CardForm;
  const onResult = ({ id, state }) => (document.title = state + ' ' + id);
  shop.config().then((config) =>
    createRoot(document.querySelector('main')).render(
      <StrictMode><Buy {...{ shop, config, onResult }} items={[{ price: query.get('price') }]} /></StrictMode>,
    ),
  );`;

const PAYPAL_SCRIPT = `
  customElements.define('paypal-button', class extends HTMLElement {
    connectedCallback() { this.textContent = 'PayPal'; }
  });
  window.paypal = { version: '6.0.0', createInstance: async ({ clientId }) => ({
    createPayPalOneTimePaymentSession: ({ onApprove, onError }) => ({
      destroy() {},
      start: (_, order) => order.then(async ({ orderId }) => {
        await atProvider(orderId, clientId);
        await onApprove({ orderId });
      }).catch(onError),
    }),
  }) };`;

const STRIPE_SCRIPT = `
  const nothing = () => {};
  window.Stripe = (key) => ({
    createToken: nothing, createPaymentMethod: nothing, confirmCardPayment: nothing,
    elements: ({ clientSecret }) => ({
      clientSecret, update: nothing, getElement: nothing,
      create: () => ({ mount: (at) => (at.textContent = 'Card number'), on: nothing, off: nothing, update: nothing, destroy: nothing }),
    }),
    confirmPayment: async ({ elements }) =>
      (await atProvider(elements.clientSecret.split('_secret')[0], key)) === 'approve'
        ? {}
        : { error: { message: 'Your card was declined.' } },
  });`;

let site: Site;
let bundle: string;
test.beforeAll(async () => {
  site = await startSite({ stripe: true, env: OPEN_SHOP });
  await site.admin.put('/settings', {
    stripe: { sandbox: { publishableKey: STRIPE.publishableKey } },
  });
  await shopOf(site).open();
  const stdin = { contents: APP, loader: 'tsx' as const, resolveDir: ROOT };
  bundle = buildSync({ stdin, bundle: true, write: false, jsx: 'automatic' }).outputFiles[0].text;
});
test.afterAll(() => site.stop());

/** The buyer is declined at first. Gives the public keys that the provider's script was given. */
async function open(page: Page, provider: string, price: string) {
  const keys: string[] = [];
  await page.exposeFunction('atProvider', (orderId: string, key: string) => {
    const choice = keys.push(key) > 1 ? 'approve' : 'decline';
    site.simulator.decide({ orderId, choice });
    return choice;
  });
  const serve = (url: string | RegExp, contentType: string, body: string) =>
    page.route(url, (route) => route.fulfill({ contentType, body }));
  await serve('https://www.sandbox.paypal.com/web-sdk/v6/core', 'text/javascript', PAYPAL_SCRIPT);
  await serve(/^https:\/\/js\.stripe\.com\//, 'text/javascript', STRIPE_SCRIPT);
  await serve(/\/recipe\?/, 'text/html', '<main></main>');
  await page.goto(`${site.app.url}/recipe?with=${provider}&price=${price}`);
  await page.addScriptTag({ content: bundle });
  return keys;
}

async function expectPaid(page: Page) {
  await expect(page).toHaveTitle(/^completed /);
  expect(site.taken({ id: (await page.title()).split(' ')[1] })).toHaveLength(1);
}

const paypal = (page: Page) => page.locator('paypal-button:not([disabled])');

test("PayPal's button tells of a decline, and then takes the payment", async ({ page }) => {
  const keys = await open(page, 'paypal', (await shopOf(site).sell()).key);
  await paypal(page).click();
  await expect(page.getByRole('alert')).toContainText('declined');
  await paypal(page).click();
  await expectPaid(page);
  expect(keys).toEqual(['sandbox-client', 'sandbox-client']);
});

test("PayPal's button shows why the site refuses a checkout", async ({ page }) => {
  await open(page, 'paypal', 'nothing');
  await paypal(page).click();
  await expect(page.getByRole('alert')).toContainText('No price "nothing" is on sale');
});

test("Stripe's form tells of a decline, and then takes the payment", async ({ page }) => {
  const keys = await open(page, 'stripe', (await shopOf(site).sell()).key);
  await button(page, 'Pay by card').click();
  await expect(page.getByText('Card number')).toBeVisible();
  await button(page, 'Pay').click();
  await expect(page.getByRole('alert')).toContainText('declined');
  await button(page, 'Pay').click();
  await expectPaid(page);
  expect(keys).toEqual([STRIPE.publishableKey, STRIPE.publishableKey]);
});
