import { existsSync } from 'node:fs';
import path from 'node:path';

import { defineConfig } from '@playwright/test';

const onPath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
  )
  .find((file) => existsSync(file));

export default defineConfig({
  projects: [
    { name: 'browser', testDir: 'tests/browser', timeout: 120_000 },
    { name: 'install', testDir: 'tests/install', timeout: 900_000 },
  ],
  workers: 2,
  reporter: 'list',
  forbidOnly: true,
  expect: { timeout: 20_000 },
  use: {
    viewport: { width: 1360, height: 860 },
    actionTimeout: 20_000,
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: process.env.CHROMIUM_PATH ?? onPath,
      // No name but loopback's resolves.
      args: [
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
        '--disable-quic',
      ],
    },
  },
});
