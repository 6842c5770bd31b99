import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ENCRYPTION_KEY, readEverything } from '../stored/sample';
import { ROOT } from '../support/instance';
import { startSite } from '../support/site';
import { useSite } from '../support/use-site';

const SAMPLES = path.join(ROOT, 'tests/stored');
const formats = fs
  .readdirSync(SAMPLES)
  .flatMap((name) => /^(format-\d+)\.json$/.exec(name)?.[1] ?? []);

test.each(formats)('a database of %s opens whole, with its encrypted secrets', async (format) => {
  const { madeAt, userId, answers } = JSON.parse(
    fs.readFileSync(path.join(SAMPLES, `${format}.json`), 'utf8'),
  );
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-stored-'));
  const DATABASE_FILENAME = path.join(folder, 'data.db');
  fs.writeFileSync(
    DATABASE_FILENAME,
    gunzipSync(fs.readFileSync(path.join(SAMPLES, `${format}.db.gz`))),
  );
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
});

describe('the format version', () => {
  const site = useSite();
  const stored = () =>
    site.app.run(
      async (strapi) =>
        (await strapi.db.getConnection('pay_now_settings').where({ name: 'formatVersion' }).first())
          .value,
    );

  /** Runs the plugin's migrator, as two starting instances would, with two migrations of the test's. */
  const migrate = (breaks: boolean) =>
    site.app.run(
      async (strapi, input) => {
        require(`${input.root}/bench/register.js`);
        const { storedFormat } = require(`${input.root}/server/src/store/format.ts`);
        const write = (summary: string) =>
          strapi.documents('api::order.order').create({ data: { summary } });
        const second = () =>
          write('second').then(() => input.breaks && Promise.reject(new Error('It broke.')));
        await Promise.allSettled(
          [1, 2].map(() => storedFormat(strapi, [() => write('first'), second]).migrate()),
        );
        return (await strapi.db.query('api::order.order').findMany({ orderBy: 'id' })).map(
          ({ summary }: any) => summary,
        );
      },
      { root: ROOT, breaks },
    );

  test('has a sample database', async () => {
    expect(formats.at(-1)).toBe(`format-${await stored()}`);
  });

  test('moves on with each migration, once, and not with one that fails', async () => {
    expect([await migrate(true), await stored()]).toEqual([['first'], '2']);
    expect([await migrate(false), await stored()]).toEqual([['first', 'second'], '3']);
  });

  test("of a later release stops the start, before that release's columns are dropped", async () => {
    await expect(site.app.restart()).rejects.toThrow(/format 3, from a later release/);
  });
});
