import fs from 'node:fs';
import path from 'node:path';

import { newSecrets } from '../../demo/launch/secrets';
import { expect } from '../support/browser';
import { createDatabase } from '../support/database';
import { ROOT, type Env } from '../support/instance';
import { LIVED_IN_SOURCE } from '../support/lived-in';
import { launch } from '../support/processes';
import { PASSWORD } from '../support/site';
import { freePort } from '../support/wait';

export const QUIET_ADMIN = `export default { config: { notifications: { releases: false } }, bootstrap() {} };`;

const FILES: Record<string, string> = {
  'config/server.js': `module.exports = ({ env }) => ({
    host: '127.0.0.1', port: env.int('PORT'), app: { keys: env.array('APP_KEYS') },
    logger: { updates: { enabled: false } },
  });`,
  'config/admin.js': `module.exports = ({ env }) => ({
    serveAdminPanel: env.bool('SERVE_ADMIN', true),
    auth: { secret: env('ADMIN_JWT_SECRET') },
    apiToken: { salt: env('API_TOKEN_SALT') },
    transfer: { token: { salt: env('TRANSFER_TOKEN_SALT') } },
    secrets: { encryptionKey: env('ENCRYPTION_KEY') },
    flags: { nps: false, promoteEE: false }, ai: { enabled: false },
  });`,
  'config/database.js': `module.exports = ({ env }) => ({
    connection: env('DATABASE_CLIENT') === 'sqlite'
      ? { client: 'sqlite', connection: { filename: env('DATABASE_FILENAME') }, useNullAsDefault: true }
      : { client: 'postgres', connection: { host: '127.0.0.1', user: 'root', database: env('DATABASE_NAME') } },
  });`,
  'config/middlewares.js': `module.exports = ['logger', 'errors', 'security', 'cors', 'poweredBy',
    'query', 'body', 'session', 'favicon', 'public'].map((name) => 'strapi::' + name);`,
  'src/admin/app.js': QUIET_ADMIN,
  'public/uploads/.gitkeep': '',
};

export interface Setting {
  from: 'tarball' | 'git';
  strapi: string;
  node: number;
  manager: 'npm' | 'pnpm';
  database: 'sqlite' | 'postgres';
  hasUsers?: boolean;
  /** Also try export, import and transfer. */
  moves?: boolean;
  /** Add this version of the GraphQL plugin, and the content types of tests/lived-in. */
  graphql?: string;
}

export const ADMIN = { firstname: 'Admin', email: 'admin@example.com', password: PASSWORD };

/** Puts the plugin beside the app, as the README has it. Gives what to install. */
export async function provide(from: Setting['from'], clone: string): Promise<string> {
  fs.mkdirSync(clone);
  if (from === 'tarball') {
    await launch(`npm pack --pack-destination ${clone}`, ROOT).succeeds();
    return /^npm install (\S+\.tgz)$/m.exec(
      fs.readFileSync(path.join(ROOT, 'README.md'), 'utf8'),
    )![1];
  }
  await launch(`git clone ${ROOT} .`, clone).succeeds();
  return `git+file://${clone}`;
}

const SQLITE_BINARY = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';

/** Compiling SQLite again would take minutes and say nothing about the plugin. */
export const copySqlite = (folder: string) =>
  fs.cpSync(path.join(ROOT, SQLITE_BINARY), path.join(folder, SQLITE_BINARY));

/** npm gives up on a download that breaks off halfway. Any other failure stands. */
async function runIn(
  folder: string,
  command: string,
  env: Env = {},
  triesLeft = 4,
): Promise<string> {
  try {
    return await launch(command, folder, env).succeeds();
  } catch (error) {
    if (triesLeft === 1 || !/npm error network/.test(String(error))) throw error;
    return runIn(folder, command, env, triesLeft - 1);
  }
}

/** Installs another Node or pnpm beside the app, and gives the PATH that finds it. */
async function toolsFor(folder: string, { node, manager }: Setting): Promise<string> {
  const isOtherNode = node !== parseInt(process.versions.node);
  const packages = [
    ...(isOtherNode ? [`node@${node}`] : []),
    ...(manager === 'pnpm' ? ['pnpm@10'] : []),
  ];
  fs.mkdirSync(folder);
  fs.writeFileSync(
    path.join(folder, 'package.json'),
    JSON.stringify({ allowScripts: { node: true } }),
  );
  if (packages.length) await runIn(folder, `npm install --prefer-offline ${packages.join(' ')}`);
  const outside = process.env.PATH!.split(path.delimiter).filter((each) => !each.startsWith(ROOT));
  return [path.join(folder, 'node_modules/.bin'), ...outside].join(path.delimiter);
}

/** A stock Strapi app that says nothing of the plugin, and does not call home. */
export async function freshApp(folder: string, setting: Setting) {
  const { strapi, manager, hasUsers = true } = setting;
  const isSqlite = setting.database === 'sqlite';
  const manifest = {
    name: 'fresh-app',
    version: '1.0.0',
    private: true,
    dependencies: {
      '@strapi/strapi': strapi,
      ...(hasUsers && { '@strapi/plugin-users-permissions': strapi }),
      ...(setting.graphql && { '@strapi/plugin-graphql': setting.graphql }),
      ...(isSqlite ? { 'better-sqlite3': '12.11.1' } : { pg: '^8' }),
      react: '^18.0.0',
      'react-dom': '^18.0.0',
      'react-router-dom': '^6.0.0',
      'styled-components': '^6.0.0',
    },
    strapi: { telemetryDisabled: true },
  };
  for (const [name, content] of Object.entries({
    ...FILES,
    'package.json': JSON.stringify(manifest),
  })) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  if (setting.graphql) fs.cpSync(LIVED_IN_SOURCE, path.join(folder, 'src'), { recursive: true });

  const port = await freePort();
  const database = await createDatabase(folder, setting.database);
  const env = {
    ...newSecrets(),
    ...database.env,
    PORT: String(port),
    PATH: await toolsFor(`${folder}-tools`, setting),
    NODE_ENV: 'development',
  };
  const running: ReturnType<typeof launch>[] = [];
  const run = (command: string, more: Env = {}) => runIn(folder, command, { ...env, ...more });

  expect(await run('node --version')).toMatch(new RegExp(`^v${setting.node}\\.`));
  await run(`${manager} install --prefer-offline --ignore-scripts`);
  if (isSqlite) copySqlite(folder);

  return {
    folder,
    url: `http://localhost:${port}`,
    database: database.env,
    run,
    launch(command: string, more: Env = {}) {
      running.push(launch(command, folder, { ...env, ...more }));
      return running.at(-1)!;
    },
    async close() {
      await Promise.all(running.map((each) => each.stop()));
      await database.drop();
    },
  };
}

export type App = Awaited<ReturnType<typeof freshApp>>;
