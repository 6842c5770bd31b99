import { expect, test as base, type Page } from '@playwright/test';

import { PASSWORD, startSite, type Site, type SiteOptions } from './site';

export { expect };

/** Fails a test whose pages throw, or ask anything of a server that is not on loopback. */
export const test = base.extend({
  page: async ({ page }, use) => {
    const problems: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (request) => {
      if (!/^(data:|blob:|http:\/\/(127\.0\.0\.1|localhost):)/.test(request.url()))
        problems.push(request.url());
    });
    await use(page);
    expect(problems).toEqual([]);
  },
});

/** A new site for each test of a file or block, so that none can lean on another. */
export function useSite(options: SiteOptions = {}): Site {
  const site = {} as Site;
  let started: Site | undefined;
  test.beforeEach(async () => {
    started = undefined;
    started = await startSite({ ...options, env: { SERVE_ADMIN: 'true', ...options.env } });
    Object.assign(site, started);
  });
  test.afterEach(() => started?.stop());
  return site;
}

export async function fillLogin(page: Page, email = 'admin@example.com', password = PASSWORD) {
  await page.getByLabel('Email').fill(email);
  await page.locator('input[name=password]').fill(password);
  await page.getByRole('button', { name: 'Login' }).click();
  await expect(page).not.toHaveURL(/auth\/login/);
}

export async function openAs(page: Page, address: string, email?: string, password?: string) {
  await page.goto(address);
  await fillLogin(page, email, password);
}

export const button = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true });

export const section = (page: Page, name: string) =>
  page.getByRole('region', { name, exact: true });

export async function pick(page: Page, label: string, option: string | RegExp) {
  await page.getByRole('combobox', { name: label, exact: true }).click();
  await page.getByRole('option', { name: option, exact: true }).click();
}

/** The page before it is left first, or its scripts would go on in the mail. */
export async function showMail(page: Page, html: string) {
  await page.goto('about:blank');
  await page.setContent(html);
}

export const PHOTOGRAPHS = process.env.SCREENSHOTS !== 'off';

/** Leaves a light and a dark picture in test-results/screens, to be looked at. */
export async function photograph(page: Page, name: string, height?: number) {
  const banner = page.getByRole('button', { name: 'Close the banner.', includeHidden: true });
  if (await banner.count()) await banner.dispatchEvent('click');
  if (!PHOTOGRAPHS) return;
  const size = page.viewportSize()!;
  if (height) await page.setViewportSize({ ...size, height });
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.waitForTimeout(300);
    await page.screenshot({
      path: `test-results/screens/${name}-${colorScheme}.png`,
      fullPage: true,
      animations: 'disabled',
    });
  }
  await page.setViewportSize(size);
}

export async function saveCredentials(
  page: Page,
  { clientId, clientSecret }: Record<string, string>,
) {
  const sandbox = section(page, 'PayPal sandbox');
  await sandbox.getByLabel('Client ID').fill(clientId);
  await sandbox.getByLabel('Secret').fill(clientSecret);
  await button(page, 'Save').click();
  await expect(page.getByText('The settings are saved.').first()).toBeVisible();
}
