import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import { ROOT } from '../support/instance';

/** Runs the script in an empty checkout, with an npm that prints each failure in turn and then works. */
function installWith(failures: string[]) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-ensure-'));
  const at = (name: string) => path.join(folder, name);
  try {
    fs.cpSync(path.join(ROOT, 'scripts/ensure.mjs'), at('scripts/ensure.mjs'));
    const packages = { 'node_modules/missing': { version: '1.0.0' } };
    fs.writeFileSync(at('package-lock.json'), JSON.stringify({ packages }));
    fs.writeFileSync(at('tries'), '');
    const npm = `#!/usr/bin/env node
      const fs = require('node:fs');
      const failure = ${JSON.stringify(failures)}[fs.statSync('tries').size];
      fs.appendFileSync('tries', '.');
      if (failure) console.error(failure);
      process.exitCode = failure ? 1 : 0;`;
    fs.writeFileSync(at('npm'), npm, { mode: 0o755 });
    const { status, stderr } = spawnSync(process.execPath, [at('scripts/ensure.mjs'), 'packages'], {
      env: { PATH: [folder, path.dirname(process.execPath)].join(path.delimiter) },
      encoding: 'utf8',
    });
    return { status, stderr, tries: fs.statSync(at('tries')).size };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

const RESET = 'npm error code ECONNRESET';

test('the install is tried again after a broken download', () => {
  expect(installWith([RESET, 'npm ERR! code EIDLETIMEOUT'])).toMatchObject({ status: 0, tries: 3 });
});

test('the install gives up after four broken downloads', () => {
  expect(installWith(Array(9).fill(RESET))).toMatchObject({ status: 1, tries: 4 });
});

test.each([
  ['a stale lock file', 'npm error code EUSAGE'],
  ['a package that does not exist', 'npm error code E404'],
  ['a failed build, after a download that recovered', 'npm warn ECONNRESET\nnpm error code 1'],
])("the install stops at %s, with npm's words", (_, failure) => {
  expect(installWith([failure])).toEqual({
    status: 1,
    tries: 1,
    stderr: expect.stringContaining(failure),
  });
});
