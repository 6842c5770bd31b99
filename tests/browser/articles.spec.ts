import fs from 'node:fs';

import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';

import { button, expect, openAs, photograph, pick, test } from '../support/browser';
import { startDemo, type Demo } from '../support/demo';

let demo: Demo;
test.beforeAll(async () => void (demo = await startDemo()));
test.afterAll(() => demo.stop());

const at = (path: string) => new URL(path, demo.address).href;
const TITLE = 'A year of sowing, on one page';
const BODY = 'A small garden fails by gluts';

async function expectAccessible(page: Page, part = 'body') {
  const { violations } = await new AxeBuilder({ page }).include(part).analyze();
  expect(violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([]);
}

test('an editor prices an article; a reader buys, reads and downloads it; a refund locks it', async ({
  page,
  context,
}) => {
  await context.addInitScript(() =>
    localStorage.setItem(
      'STRAPI_GUIDED_TOUR',
      '{"enabled":false,"tours":{},"completedActions":[]}',
    ),
  );
  const editor = await context.newPage();
  await openAs(
    editor,
    at('/admin/content-manager/collection-types/api::article.article'),
    'admin@example.com',
    demo.password,
  );
  await editor.getByRole('gridcell', { name: TITLE }).click();
  const price = editor.getByRole('textbox', { name: 'Price' });

  await pick(editor, 'Currency', /^EUR/);
  await price.fill('three');
  await button(editor, 'Publish').click();
  await expect(editor.getByText(/sale\.amount/).first()).toBeVisible();
  await price.fill('3,5');
  await expect(editor.getByText('Read as 3.50 EUR.')).toBeVisible();
  await pick(editor, 'Included in the tier', 'pro');
  await button(editor, 'Publish').click();
  await expect(editor.getByLabel(/^Payment link, 3.50 EUR/)).toHaveValue(/pay\/api::article/);
  await expect(editor.getByText('Not sold yet')).toBeVisible();
  await expectAccessible(editor, '[role=group][aria-labelledby=sale-label]');

  await page.goto(at('/articles/'));
  await expect(page.getByRole('link', { name: TITLE })).toBeVisible();
  await photograph(page, 'articles');
  await expectAccessible(page);
  await page.getByRole('link', { name: TITLE }).click();
  await expect(page.getByText('so that no pot stands empty')).toBeVisible();
  await page.getByLabel('Password').fill(demo.password);
  await photograph(page, 'article-locked');
  await expectAccessible(page);
  await button(page, 'Log in').click();
  await expect(button(page, 'Buy for €3.50')).toBeVisible();
  await expect(page.getByText(BODY)).toHaveCount(0);
  await button(page, 'Buy for €3.50').click();
  await button(page, 'Approve').click();
  await expect(page.getByText(BODY)).toBeVisible();
  await photograph(page, 'article');
  const link = page.getByRole('link', { name: 'Download sowing-table.csv' });
  const [file] = await Promise.all([page.waitForEvent('download'), link.click()]);
  expect([
    file.suggestedFilename(),
    fs.readFileSync(await file.path(), 'utf8').slice(0, 8),
  ]).toEqual(['sowing-table.csv', 'Crop,Sow']);

  await editor.reload();
  await expect(editor.getByText('Sold once')).toBeVisible();
  await photograph(editor, 'sale-field', 1150);
  await editor.locator('a[href*="/pay-now/payments/"]').click();
  await button(editor, 'Refund').click();
  await editor
    .getByRole('dialog')
    .getByRole('button', { name: /^Refund/ })
    .click();
  await expect(editor.getByText('Refunded', { exact: true }).first()).toBeVisible();

  await page.reload();
  await expect(button(page, 'Buy for €3.50')).toBeVisible();
  await expect(page.getByText(BODY)).toHaveCount(0);
  await page.goto(file.url());
  await expect(page.getByText('You no longer have access')).toBeVisible();
});
