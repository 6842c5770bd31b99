import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';

import { cleanEnv, QUICK_FLAGS, type Env, type Instance } from './instance';

const running = new Set<ChildProcess>();

/** Runs the `strapi` command in a JavaScript app's folder, on its database. Gives what it printed. */
export async function strapiCommand(
  { app }: { app: Pick<Instance, 'folder' | 'env'> },
  args: string[],
  env: Env = {},
) {
  const child = fork(path.join(__dirname, 'command.js'), args, {
    cwd: app.folder,
    env: { ...cleanEnv(), ...app.env, ...env },
    execArgv: QUICK_FLAGS,
    silent: true,
  });
  running.add(child);
  let output = '';
  for (const stream of [child.stdout!, child.stderr!])
    stream.setEncoding('utf8').on('data', (chunk) => (output += chunk));
  const [code] = await once(child, 'close').finally(() => running.delete(child));
  if (code !== 0) throw new Error(`strapi ${args[0]} failed:\n${output}`);
  return output;
}

/** A command that a failed test leaves behind would keep the database locked for the next. */
export async function endCommands() {
  await Promise.all(
    [...running].map((child) => {
      child.kill('SIGKILL');
      return once(child, 'close');
    }),
  );
}
