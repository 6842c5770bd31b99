import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

import { Instance, ROOT, type Env } from './instance';

const FOLDER = path.join(ROOT, '.cache/templates');
const SOURCES = [
  'package-lock.json',
  'dist/server/index.js',
  'demo/dist/config',
  'demo/dist/src',
  'tests/lived-in',
  'tests/support/lived-in.ts',
  'tests/support/template.ts',
];

function fingerprint() {
  const hash = createHash('sha1');
  const add = (source: string) => {
    if (fs.statSync(source).isFile()) hash.update(source).update(fs.readFileSync(source));
    else for (const name of fs.readdirSync(source).sort()) add(path.join(source, name));
  };
  for (const source of SOURCES) add(path.join(ROOT, source));
  return hash.digest('hex');
}

/** Leaves out what belongs to one site: the plugin's rows, and the tokens made with its secrets. */
async function writeTemplate(strapi: any, file: string) {
  for (const { collectionName } of Object.values<any>(strapi.plugin('pay-now').contentTypes))
    await strapi.db.getConnection(collectionName).delete();
  await strapi.db.query('admin::api-token').deleteMany();
  await strapi.db.connection.raw('vacuum into ?', [file]);
}

/**
 * Writes an SQLite database that has an app's tables, roles and permissions, and saves its first
 * start from making them. `env` is for the start that does make them, once for each build.
 */
export async function copyTemplate(to: string, env: Env, appFolder?: string, content?: object) {
  const build = fingerprint();
  const kind = createHash('sha1')
    .update(JSON.stringify([!appFolder, content]))
    .digest('hex');
  const template = path.join(FOLDER, `${build}-${kind}.db`);
  if (!fs.existsSync(template)) {
    fs.mkdirSync(FOLDER, { recursive: true });
    for (const name of fs.readdirSync(FOLDER))
      if (!name.startsWith(build)) fs.rmSync(path.join(FOLDER, name), { force: true });
    // Another worker may be making the same one.
    const draft = `${template}.${process.pid}`;
    const maker = new Instance({ ...env, DATABASE_FILENAME: `${to}.first` }, appFolder);
    try {
      await maker.start();
      await maker.run(writeTemplate, draft);
    } finally {
      await maker.stop('SIGKILL');
    }
    fs.renameSync(draft, template);
  }
  fs.copyFileSync(template, to);
}
