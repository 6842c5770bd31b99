import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

import { ROOT } from '../support/instance';

/** Builds the server of a released commit, from git's history. Gives the plugin's folder. */
export function buildRelease(commit: string): string {
  const folder = path.join(ROOT, '.cache/releases', commit);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  const files = 'package.json tsconfig.json strapi-server.ts server contracts';
  execSync(`git archive ${commit} ${files} | tar -x -C "${folder}"`, { cwd: ROOT });
  const bundle = '--bundle --platform=node --packages=external --outfile=dist/server/index.js';
  execSync(`"${ROOT}/node_modules/.bin/esbuild" strapi-server.ts ${bundle} --log-level=error`, {
    cwd: folder,
  });
  return folder;
}
