// Runs the integration tests that lean on the database, on each database server. Arguments go to
// Jest in place of that choice, so `-- .` runs them all.
// With DATABASE_CLIENT set, it runs on that one alone.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
// The chaos run and the life test are on PostgreSQL already, so fewer are chosen for it.
const FILES = {
  postgres: 'documents events import inbox instances reporting stock',
  mysql:
    'account documents entry-sales events inbox instances reporting stock subscriptions totals',
};
const given = process.argv.slice(2);
const targets = process.env.DATABASE_CLIENT
  ? [{}]
  : [{ DATABASE_CLIENT: 'postgres', DATABASE_SCHEMA: 'shop' }, { DATABASE_CLIENT: 'mysql' }];

for (const target of targets) {
  /** @type {NodeJS.ProcessEnv} */
  const env = { ...process.env, ...target };
  console.log(`▸ Integration tests on ${env.DATABASE_CLIENT}`);
  const chosen = given.length
    ? [...given, '--testPathIgnorePatterns', 'life\\.test']
    : FILES[env.DATABASE_CLIENT === 'mysql' ? 'mysql' : 'postgres']
        .split(' ')
        .map((name) => `/${name}\\.test`);
  const args = [jest, ...chosen, '--selectProjects', 'integration', 'host', 'life'];
  if (spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status !== 0) process.exit(1);
}
