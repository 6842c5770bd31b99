import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { newSecrets } from '../../demo/launch/secrets';
import { ENCRYPTION_KEY, readEverything } from '../stored/sample';
import { strapiCommand } from '../support/commands';
import { ROOT } from '../support/instance';
import { startSite } from '../support/site';
import { useSite } from '../support/use-site';

const SAMPLES = path.join(ROOT, 'tests/stored');
const formats = fs
  .readdirSync(SAMPLES)
  .flatMap((name) => /^(format-\d+)\.json$/.exec(name)?.[1] ?? []);

/** Starts a site on the database that `write` makes, and compares it with the format's answers. */
async function expectSample(format: string, write: (file: string) => unknown) {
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

/** The compiled demo as a JavaScript app, in which Strapi's commands compile and move nothing of ours. */
function copyDemo(folder: string) {
  const at = (name: string) => path.join(folder, 'app', name);
  for (const name of ['config', 'src'])
    fs.cpSync(path.join(ROOT, 'demo/dist', name), at(name), { recursive: true });
  fs.cpSync(path.join(ROOT, 'demo/package.json'), at('package.json'));
  fs.symlinkSync(path.join(ROOT, 'node_modules'), at('node_modules'));
  fs.mkdirSync(at('public/uploads'), { recursive: true });
  const plugins = {
    'pay-now': { enabled: true, resolve: ROOT },
    'users-permissions': { config: { jwtSecret: 'any' } },
  };
  fs.writeFileSync(at('config/plugins.js'), `module.exports = ${JSON.stringify(plugins)};`);
  return at('');
}

test.each(formats)('a database of %s opens whole, with its encrypted secrets', (format) =>
  expectSample(format, (file) =>
    fs.writeFileSync(file, gunzipSync(fs.readFileSync(path.join(SAMPLES, `${format}.db.gz`)))),
  ),
);

test('an export archive of the first release imports whole into an empty site', () =>
  expectSample('format-1', (file) =>
    strapiCommand(
      { app: { folder: copyDemo(path.dirname(file)), env: newSecrets() } },
      ['import', '--force', '--file', `${SAMPLES}/format-1.export.tar.gz`],
      {
        ENCRYPTION_KEY,
        DATABASE_CLIENT: 'sqlite',
        DATABASE_FILENAME: file,
        STRAPI_TELEMETRY_DISABLED: 'true',
      },
    ),
  ));

describe('the format version', () => {
  const site = useSite({ newDatabase: true });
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
