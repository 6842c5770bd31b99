import fs from 'node:fs';
import path from 'node:path';

const FILES: Record<string, string> = {
  'config/server.js': `module.exports = ({ env }) => ({
    host: '127.0.0.1', port: env.int('PORT'), app: { keys: env.array('APP_KEYS') },
    logger: { updates: { enabled: false } },
  });`,
  'config/admin.js': `module.exports = ({ env }) => ({
    auth: { secret: env('ADMIN_JWT_SECRET') },
    apiToken: { salt: env('API_TOKEN_SALT') },
    transfer: { token: { salt: env('TRANSFER_TOKEN_SALT') } },
    secrets: { encryptionKey: env('ENCRYPTION_KEY') },
    flags: { nps: false, promoteEE: false }, ai: { enabled: false },
  });`,
  'config/database.js': `module.exports = () => ({
    connection: { client: 'sqlite', connection: { filename: '.tmp/data.db' }, useNullAsDefault: true },
  });`,
  'config/middlewares.js': `module.exports = ['logger', 'errors', 'security', 'cors', 'poweredBy',
    'query', 'body', 'session', 'favicon', 'public'].map((name) => 'strapi::' + name);`,
  'src/admin/app.js': `export default { config: { notifications: { releases: false } }, bootstrap() {} };`,
  'public/uploads/.gitkeep': '',
};

/** A stock Strapi app that says nothing of the plugin, and does not call home. */
export function writeFreshApp(folder: string, strapiVersion: string) {
  const manifest = {
    name: 'fresh-app',
    version: '1.0.0',
    private: true,
    dependencies: {
      '@strapi/plugin-users-permissions': strapiVersion,
      '@strapi/strapi': strapiVersion,
      'better-sqlite3': '12.11.1',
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
}
