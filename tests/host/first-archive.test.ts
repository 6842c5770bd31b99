import fs from 'node:fs';
import path from 'node:path';
import { newSecrets } from '../../demo/launch/secrets';
import { expectSample, SAMPLES } from '../stored/open';
import { ENCRYPTION_KEY } from '../stored/sample';
import { strapiCommand } from '../support/commands';
import { ROOT } from '../support/instance';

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
