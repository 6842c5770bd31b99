import {
  button,
  expect,
  openAs,
  photograph,
  pick,
  section,
  showMail,
  test,
  useSite,
} from '../support/browser';
import { mailIn } from '../support/mail';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { STRIPE } from '../support/site';
import { addStripePlan } from '../support/stripe-dashboard';
import { subscribersOf } from '../support/subscribers';

const site = useSite({ stripe: true, webhooks: true, env: OPEN_SHOP });
const shop = shopOf(site);
const { start, read, reaches, subscribe, atStripe } = subscribersOf(site);
const at = (path: string) => `${site.app.url}/admin/plugins/pay-now/${path}`;

async function club() {
  await shop.open();
  return (await shop.sell({ name: 'Club', tier: 'club' }, { interval: 'month', amount: '12' })).key;
}

test.describe('with no JavaScript', () => {
  test.use({ javaScriptEnabled: false });

  test('a user subscribes by card, mends a failed renewal from the mail, and cancels', async ({
    page,
  }) => {
    await site.admin.put('/settings', {
      brandName: 'Demo shop',
      mailPaymentFailed: true,
      mailCancelled: true,
    });
    const { data: subscription } = await start(await club(), (await shop.member()).token, {
      provider: 'stripe',
    });
    await page.goto(subscription.approvalUrl);
    await button(page, 'Subscribe').click();
    await expect(page.getByText('Your subscription to Club is active.')).toBeVisible();

    site.simulator.failCharges({ id: atStripe(subscription).id });
    site.simulator.advanceClock({ seconds: 32 * 86_400 });
    await expect.poll(() => mailIn(site.folder)).toHaveLength(1);
    await showMail(page, mailIn(site.folder)[0].html);
    await photograph(page, 'mail-payment-failed');
    await page.getByRole('link', { name: 'Change how you pay' }).click();
    await expect(page.getByText('The last payment has not gone through.')).toBeVisible();
    await photograph(page, 'account-past-due');
    await button(page, 'Change how you pay: Club').click();
    await button(page, 'Use another card').click();
    await reaches(subscription, 'active');
    await page.getByRole('link', { name: 'Return to the site' }).click();
    await expect(page.getByRole('link', { name: 'Receipt' })).toHaveCount(2);
    await photograph(page, 'account');

    await button(page, 'Cancel subscription: Club').click();
    await expect(page.getByRole('status')).toHaveText('Your subscription is cancelled.');
    await photograph(page, 'account-cancelled');
    expect(atStripe(subscription).isFlaggedToCancel).toBe(true);
    await expect.poll(() => mailIn(site.folder).at(-1).subject).toContain('is cancelled');
    await page.getByRole('link', { name: 'Receipt' }).first().click();
    await expect(page.getByRole('listitem').last()).toContainText('12.00 USD');
    await photograph(page, 'account-receipt');

    await page.goto(`${site.app.url}/api/pay-now/account/expired`);
    await photograph(page, 'account-expired');
    await page.getByLabel('E-mail').fill((await read(subscription)).userEmail);
    await button(page, 'Mail me a link').click();
    await expect.poll(() => mailIn(site.folder).at(-1).subject).toContain('Your account');
    await page.goto(`${site.app.url}/api/pay-now/pay/${subscription.price}`);
    await photograph(page, 'link-for-subscription');
  });
});

test('an admin finds a customer, refunds, cancels and erases', async ({ page }) => {
  const subscription = await subscribe(await club(), undefined, { provider: 'stripe' });
  const { userEmail: email } = await read(subscription);
  await shop.buy((await shop.sell({ name: 'Mug' })).key, undefined, { customer: { email } });
  const confirm = (name: string | RegExp) =>
    page.getByRole('dialog').getByRole('button', { name }).click();
  await openAs(page, at(`customers?search=${email.slice(0, 8)}`));
  await expect(page.getByRole('row', { name: 'Has an account' })).toBeVisible();
  await photograph(page, 'customers');
  await page.getByRole('link', { name: email }).click();
  const mug = section(page, 'Payments').getByRole('row', { name: 'Mug' });
  await expect(section(page, 'Access now')).toContainText('club');
  await photograph(page, 'customer', 1000);

  await mug.getByRole('button', { name: 'Refund' }).click();
  await confirm(/^Refund/);
  await expect(mug).toContainText('Refunded');
  await button(page, 'Cancel subscription').click();
  await confirm('End billing');
  await expect(section(page, 'Subscriptions')).toContainText('Cancelled');
  await button(page, 'Erase personal data').click();
  await photograph(page, 'customer-erase');
  await confirm('Erase');
  await expect(page.getByText('erased from 2 payments').first()).toBeVisible();
  await expect(mug).toHaveCount(0);
});

test('an admin imports a plan and its subscribers, after a dry run', async ({ page }) => {
  const planId = await addStripePlan(site.simulator, 'Old club');
  const { userEmail } = (await site.admin.get(`/members/${(await shop.member()).id}`)).data;
  for (const email of [userEmail, 'stranger@example.com'])
    site.simulator.addSubscriber({ account: STRIPE.secretKey, planId, email });
  await openAs(page, at('plans'));
  await pick(page, 'Provider', 'Stripe');
  await section(page, 'Plans at Stripe').getByRole('button', { name: 'Import' }).click();
  await button(page, 'Make the price').click();
  await expect(section(page, 'Recurring prices')).toContainText(planId);
  await photograph(page, 'plans-stripe');

  await page.getByRole('link', { name: 'Subscriptions', exact: true }).click();
  await page.getByRole('link', { name: 'Import subscribers' }).click();
  await pick(page, 'Provider', 'Stripe');
  await button(page, 'Fill in from the provider').click();
  await expect(page.getByText('2 were added')).toBeVisible();
  await button(page, 'Dry run').click();
  await expect(page.getByRole('row', { name: 'stranger@' })).toContainText(
    'No user has this address',
  );
  await photograph(page, 'import-subscribers', 1000);
  expect((await site.admin.get('/subscriptions')).data).toEqual([]);
  await button(page, 'Import 1 subscriber').click();
  await page.getByRole('row', { name: 'Imported' }).getByRole('link').click();
  await expect(page.getByText('Imported from the provider')).toBeVisible();
  await photograph(page, 'subscription-imported');
});

test('an admin updates an old webhook with one click, and turns a mail on', async ({ page }) => {
  await site.app.run((strapi) =>
    strapi.db.getConnection('pay_now_tasks').where('name', 'like', 'webhook-events.%').delete(),
  );
  await openAs(page, at('health'));
  await button(page, 'Update the webhook').scrollIntoViewIfNeeded();
  await photograph(page, 'health-webhook');
  await button(page, 'Update the webhook').click();
  await expect(button(page, 'Update the webhook')).toHaveCount(0);

  await page.goto(`${site.app.url}/admin/settings/pay-now/shop`);
  await page.getByRole('checkbox', { name: 'A trial is ending' }).check();
  await photograph(page, 'shop-mails', 1100);
  await button(page, 'Save').click();
  await expect
    .poll(async () => (await site.admin.get('/settings')).data.mailTrialEnding)
    .toBe(true);
});
