import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';

export const ROOT = path.resolve(__dirname, '../..');

export type Env = Record<string, string | undefined>;

/** The developer's own credentials and settings must never reach a test. */
export const cleanEnv = (): Env =>
  Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(PAYPAL_|STRIPE_|PAY_NOW_|FRONTEND_URL|PUBLIC_URL|PORT$|JEST_)/.test(name),
    ),
  );

/** A test's process is too short-lived to repay V8's optimiser, or frequent garbage collection. */
export const QUICK_FLAGS = [
  '--no-opt',
  '--single-threaded-gc',
  '--min-semi-space-size=64',
  '--max-semi-space-size=64',
  '--initial-old-space-size=512',
];

/** One Strapi process running the demo app, or the app in another folder. */
export class Instance {
  log = '';
  readonly url: string;
  private child?: ChildProcess;
  private calls = 0;

  constructor(
    public env: Env,
    readonly folder = path.join(ROOT, 'demo'),
  ) {
    this.url = `http://127.0.0.1:${env.PORT}`;
  }

  async start(changes: Env = {}): Promise<this> {
    this.env = { ...this.env, ...changes };
    const from = this.log.length;
    const child = fork(path.join(__dirname, 'host.js'), {
      cwd: this.folder,
      env: { ...cleanEnv(), ...this.env },
      execArgv: this.env.TEST_QUICK
        ? QUICK_FLAGS.filter((flag) => flag !== '--no-opt' || !this.env.TEST_BUSY)
        : [],
      silent: true,
    });
    this.child = child.setMaxListeners(0);
    for (const stream of [child.stdout!, child.stderr!]) {
      stream.on('data', (chunk) => {
        this.log += chunk;
        if (process.env.SHOW_LOG) process.stderr.write(chunk);
      });
    }
    await new Promise((resolve, reject) => {
      child.once('message', resolve);
      child.once('close', () =>
        reject(new Error(`Strapi did not start:\n${this.log.slice(from)}`)),
      );
    });
    return this;
  }

  /** Gives the exit code. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    const { child } = this;
    if (!child || child.exitCode !== null || child.signalCode) return child?.exitCode ?? null;
    child.kill(signal);
    return (await once(child, 'exit'))[0];
  }

  async restart(changes?: Env): Promise<this> {
    await this.stop();
    return this.start(changes);
  }

  /** Runs a function inside Strapi. It is sent as text, so it sees only its arguments. */
  run<Input = undefined>(
    work: (strapi: any, input: Input) => unknown,
    input?: Input,
  ): Promise<any> {
    const id = ++this.calls;
    const child = this.child!;
    return new Promise((resolve, reject) => {
      const listen = (message: any) => {
        if (message.id !== id) return;
        child.off('message', listen);
        if ('error' in message) reject(new Error(message.error));
        else resolve(message.result && JSON.parse(JSON.stringify(message.result)));
      };
      child.on('message', listen).send({ id, source: work.toString(), input });
    });
  }
}
