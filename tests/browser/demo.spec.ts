import { startSimulator } from '../../simulator';
import { button, expect, openAs, test } from '../support/browser';
import { startDemo } from '../support/demo';

test('npm run demo prints an address and logins that take a payment', async ({ page }) => {
  const demo = await startDemo();
  try {
    expect(demo.output).toContain('editor@example.com');
    await openAs(page, demo.address, 'admin@example.com', demo.password);
    await button(page, 'Pay Now').click();
    await button(page, 'Approve').click();
    await expect(page.getByText('1.00 USD was paid.')).toBeVisible();
  } finally {
    await demo.stop();
  }
});

test('with credentials in the environment, the demo uses them and starts no simulator', async ({
  page,
}) => {
  const standIn = await startSimulator({ accounts: { mine: 'secret' } });
  const demo = await startDemo({
    PAYPAL_CLIENT_ID: 'mine',
    PAYPAL_CLIENT_SECRET: 'secret',
    PAYPAL_BASE_URL: standIn.url,
  });
  try {
    expect(demo.output).not.toContain('offline');
    await openAs(page, demo.address, 'admin@example.com', demo.password);
    await button(page, 'Pay Now').click();
    await expect(button(page, 'Approve')).toBeVisible();
    expect(standIn.orders().map(({ account }) => account)).toEqual(['mine']);
  } finally {
    await demo.stop();
    await standIn.close();
  }
});
