import { button, expect, openAs, photograph, test, useSite } from '../support/browser';
import { SANDBOX } from '../support/site';

const site = useSite({ webhooks: true, simulator: { secondsBehind: 86_400 } });

test('an audit finds a planted gap, and one click imports it', async ({ page }) => {
  await site.pay();
  const planted = site.simulator.payOutside({ account: SANDBOX.clientId, amount: '33.00' });
  site.simulator.advanceClock({ seconds: 86_400 });
  site.simulator.addFault({ on: 'reporting', delayMs: 1500, times: 2 });
  await openAs(page, `${site.app.url}/admin/plugins/pay-now/audit`);
  await button(page, 'Compare').click();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await expect(page.getByText('There is 1 difference.')).toBeVisible();
  await photograph(page, 'audit');
  await page.getByRole('row', { name: planted }).getByRole('button', { name: 'Import' }).click();
  await button(page, 'Import 33.00 USD').click();
  await expect(page.getByRole('row', { name: planted })).toContainText('Imported');
});
