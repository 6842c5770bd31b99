import { spawn } from 'node:child_process';
import { once } from 'node:events';

import { cleanEnv, type Env } from './instance';
import { sleep } from './wait';

/** Starts a command as a user's terminal would, and collects what it prints. */
export function launch(command: string, cwd: string, env: Env = {}) {
  const outsideNpm = Object.entries(cleanEnv()).filter(
    ([name]) => !/^npm_(?!config_(nodedir|cafile|registry))|^DATABASE_/.test(name),
  );
  const child = spawn(command, {
    cwd,
    shell: true,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...Object.fromEntries(outsideNpm), STRAPI_TELEMETRY_DISABLED: 'true', ...env },
  });
  const closed = once(child, 'close');
  const running = {
    output: '',
    async succeeds() {
      const [code] = await closed;
      if (code !== 0) throw new Error(`${command} failed:\n${running.output}`);
      return running.output;
    },
    async prints(text: string) {
      while (!running.output.includes(text)) {
        if (child.exitCode !== null) throw new Error(`${command} ended:\n${running.output}`);
        await sleep(100);
      }
    },
    async stop() {
      if (child.exitCode === null && !child.signalCode) process.kill(-child.pid!, 'SIGINT');
      await closed;
    },
  };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (running.output += chunk));
  return running;
}
