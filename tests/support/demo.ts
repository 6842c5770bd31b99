import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import { ROOT } from './instance';
import { launch } from './processes';
import { freePort } from './wait';

/** Runs `npm run demo`, and reads what it prints as a user would. */
export async function startDemo(env = {}) {
  const DEMO_DATA = fs.mkdtempSync(path.join(os.tmpdir(), 'pay-now-demo-'));
  const demo = launch('npm run demo', ROOT, { PORT: String(await freePort()), DEMO_DATA, ...env });
  await demo.prints('Ctrl+C');
  return {
    output: demo.output,
    address: /running: (\S+)/.exec(demo.output)![1],
    shop: /Shop +(\S+)/.exec(demo.output)![1],
    folder: path.dirname(/Mail +(\S+)/.exec(demo.output)![1]),
    password: /admin@example.com +(\S+)/.exec(demo.output)![1],
    stop: () => demo.stop().then(() => fs.rmSync(DEMO_DATA, { recursive: true })),
  };
}

export type Demo = Awaited<ReturnType<typeof startDemo>>;
