import { client } from '../support/http';
import { strapiCommand } from '../support/commands';
import { liveThroughStaging, type Place } from '../support/lived-in-story';
import type { Site } from '../support/site';
import { useSite } from '../support/use-site';

const live = useSite({ livedIn: true });
const staging = useSite({ livedIn: true });

const placeOf = (site: Site): Place => ({
  url: site.app.url,
  admin: client(site.app.url, site.admin.token),
  log: () => site.app.log,
  strapi: (args, env) => strapiCommand(site, args, env),
  sql: (statement) =>
    site.app.run(async ({ db }, text) => {
      const schema = db.getSchemaName();
      const answer = await db.connection.transaction(async (trx: any) => {
        if (schema) await trx.raw('set local search_path to ??', [schema]);
        return trx.raw(text);
      });
      return db.dialect.client === 'mysql' ? answer[0] : (answer.rows ?? answer);
    }, statement),
  approve: site.comeBack,
});

test(
  'a payment outlives an import and a transfer from staging, and is then refunded',
  () => liveThroughStaging(placeOf(live), placeOf(staging), live.folder, expect),
  240_000,
);
