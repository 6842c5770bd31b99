import fs from 'node:fs';
import path from 'node:path';

import { client, type Client } from './http';
import { ROOT, type Env } from './instance';
import type { Site } from './site';

export const LIVED_IN_SOURCE = path.join(ROOT, 'tests/lived-in/src');

const PLUGINS = `module.exports = ({ env }) => ({
  'pay-now': {
    enabled: env.bool('PAY_NOW_ENABLED', true),
    resolve: env('TEST_PLUGIN_DIR', ${JSON.stringify(ROOT)}),
    config: env.json('PAY_NOW_CONFIG', {}),
  },
  'users-permissions': { config: { jwtSecret: env('JWT_SECRET') } },
  graphql: { config: { landingPage: false, depthLimit: 10, maxLimit: 100 } },
});
`;

/** Apollo reports to its makers when it finds a key of theirs in the environment. */
export const LIVED_IN_ENV: Env = { APOLLO_KEY: undefined, APOLLO_TELEMETRY_DISABLED: 'true' };

/** Schemas by uid: `api::post.post` for a content type, `parts.figure` for a component. */
export type Content = Record<string, Record<string, unknown>>;

function writeContent(src: string, content: Content) {
  function write(name: string, text: string) {
    fs.mkdirSync(path.dirname(path.join(src, name)), { recursive: true });
    fs.writeFileSync(path.join(src, name), text);
  }
  for (const folder of ['api', 'components'])
    fs.rmSync(path.join(src, folder), { recursive: true });
  for (const [uid, given] of Object.entries(content)) {
    const [group, name] = uid.split('.');
    const info = { singularName: name, pluralName: `${name}s`, displayName: `The ${name}` };
    if (!group.startsWith('api::')) {
      const schema = { collectionName: `components_${name}s`, info, ...given };
      write(`components/${group}/${name}.json`, JSON.stringify(schema));
      continue;
    }
    const schema = { kind: 'collectionType', collectionName: `${name}s`, info, ...given };
    write(`api/${name}/content-types/${name}/schema.json`, JSON.stringify(schema));
    const makers = { routes: 'Router', controllers: 'Controller', services: 'Service' };
    for (const [folder, maker] of Object.entries(makers))
      write(
        `api/${name}/${folder}/${name}.js`,
        `module.exports = require('@strapi/strapi').factories.createCore${maker}('${uid}');`,
      );
  }
}

/** Makes a JavaScript app of tests/lived-in and the demo's configuration. Gives its folder. */
export function assembleLivedIn(parent: string, content?: Content): string {
  const folder = path.join(parent, 'app');
  const at = (name: string) => path.join(folder, name);
  fs.cpSync(LIVED_IN_SOURCE, at('src'), { recursive: true });
  if (content) writeContent(at('src'), content);
  fs.cpSync(path.join(ROOT, 'demo/dist/config'), at('config'), { recursive: true });
  fs.writeFileSync(at('config/plugins.js'), PLUGINS);
  fs.mkdirSync(at('public/uploads'), { recursive: true });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), at('node_modules'));
  const demo = JSON.parse(fs.readFileSync(path.join(ROOT, 'demo/package.json'), 'utf8'));
  const dependencies = { ...demo.dependencies, '@strapi/plugin-graphql': '*' };
  fs.writeFileSync(at('package.json'), JSON.stringify({ ...demo, name: 'lived-in', dependencies }));
  return folder;
}

/** The people and programs of a site. Each client's paths begin at the site's root. */
export async function inhabitants(site: Site) {
  const atRoot = ({ token }: Client) => client(site.app.url, token);
  const superAdmin = atRoot(site.admin);
  async function apiToken(type: string, permissions?: string[]) {
    const name = `${type} ${Date.now()}`;
    const made = await superAdmin.post('/admin/api-tokens', {
      name,
      type,
      lifespan: null,
      permissions,
    });
    return client(site.app.url, made.data.accessKey);
  }
  return {
    superAdmin,
    apiToken,
    editor: atRoot(await site.login('strapi-editor')),
    author: atRoot(await site.login('strapi-author')),
    readOnly: await apiToken('read-only'),
    fullAccess: await apiToken('full-access'),
  };
}

export type Inhabitants = Awaited<ReturnType<typeof inhabitants>>;
