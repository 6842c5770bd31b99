import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ROOT } from '../support/instance';
import { startSite } from '../support/site';
import { ENCRYPTION_KEY, readEverything } from './sample';

export const SAMPLES = path.join(ROOT, 'tests/stored');
export const formats = fs
  .readdirSync(SAMPLES)
  .flatMap((name) => /^(format-\d+)\.json$/.exec(name)?.[1] ?? []);

/** Starts a site on the database that `write` makes, and compares it with the format's answers. */
export async function expectSample(format: string, write: (file: string) => unknown) {
  const { madeAt, userId, answers } = JSON.parse(
    fs.readFileSync(path.join(SAMPLES, `${format}.json`), 'utf8'),
  );
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-stored-'));
  const DATABASE_FILENAME = path.join(folder, 'data.db');
  await write(DATABASE_FILENAME);
  const env = { DATABASE_FILENAME, ENCRYPTION_KEY, TEST_CLOCK: String(madeAt) };
  const site = await startSite({
    database: 'sqlite',
    bare: true,
    adminEmail: 'later@example.com',
    env,
  });
  try {
    expect(await readEverything(site, userId)).toMatchObject(answers);
    for (const provider of ['paypal', 'stripe'])
      expect((await site.admin.post('/settings/test', { provider })).data).toEqual({ ok: true });
    const empty = await site.app.run(async (strapi) => {
      const uids = Object.values<any>(strapi.plugin('pay-now').contentTypes).map(({ uid }) => uid);
      const counts = await Promise.all(uids.map((uid) => strapi.db.query(uid).count()));
      return uids.filter((_, index) => counts[index] === 0);
    });
    if (format === formats.at(-1)) expect(empty).toEqual([]);
  } finally {
    await site.stop();
    fs.rmSync(folder, { recursive: true });
  }
}
