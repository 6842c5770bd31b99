import { exec } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';

import { ROOT } from '../support/instance';
import { shopOf } from '../support/shop';
import { useSite } from '../support/use-site';

const site = useSite();
const shop = shopOf(site);

test('each curl example in docs/api.md gives the answer that is printed after it', async () => {
  await shop.open();
  await shop.sell(
    { name: 'Members’ pass', slug: 'pass', tier: 'basic', seats: 2 },
    { key: 'pass-3', amount: '66', months: 3 },
  );
  const env = {
    PATH: process.env.PATH,
    SITE: site.app.url,
    JWT: (await shop.member()).token,
    PAYMENT: '',
  };
  const text = fs.readFileSync(path.join(ROOT, 'docs/api.md'), 'utf8');
  const examples = [...text.matchAll(/```sh\n(curl[^`]+)```\s+```json\n([^`]+)```/g)];
  expect(examples).toHaveLength(text.match(/^curl /gm)!.length);

  for (const [, command, printed] of examples) {
    const answer = JSON.parse((await promisify(exec)(command, { env })).stdout);
    const anyText = (_: string, value: unknown) => (value === '…' ? expect.any(String) : value);
    expect(answer).toMatchObject(JSON.parse(printed, anyText));
    if (command.includes('/checkout') && answer.data) {
      env.PAYMENT = answer.data.id;
      site.choose(answer.data);
    }
    await site.idle();
  }
});
