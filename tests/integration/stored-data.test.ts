import fs from 'node:fs';

import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expectSample, formats, SAMPLES } from '../stored/open';
import { ROOT } from '../support/instance';
import { useSite } from '../support/use-site';

test.each(formats)('a database of %s opens whole, with its encrypted secrets', (format) =>
  expectSample(format, (file) =>
    fs.writeFileSync(file, gunzipSync(fs.readFileSync(path.join(SAMPLES, `${format}.db.gz`)))),
  ),
);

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
          [1, 2].map(() =>
            storedFormat(strapi, [
              ...Array(input.format - 1).fill(null),
              () => write('first'),
              second,
            ]).migrate(),
          ),
        );
        return (await strapi.db.query('api::order.order').findMany({ orderBy: 'id' })).map(
          ({ summary }: any) => summary,
        );
      },
      { root: ROOT, breaks, format: formats.length },
    );

  test('has a sample database', async () => {
    expect(formats.at(-1)).toBe(`format-${await stored()}`);
  });

  test('moves on with each migration, once, and not with one that fails', async () => {
    expect([await migrate(true), await stored()]).toEqual([['first'], String(formats.length + 1)]);
    expect([await migrate(false), await stored()]).toEqual([
      ['first', 'second'],
      String(formats.length + 2),
    ]);
  });

  test("of a later release stops the start, before that release's columns are dropped", async () => {
    await expect(site.app.restart()).rejects.toThrow(
      `format ${formats.length + 2}, from a later release`,
    );
  });
});
