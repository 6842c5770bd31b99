import { parseArgs } from 'node:util';

import { startSimulator } from './start';

const HELP = `An offline PayPal and Stripe for tests. It listens on 127.0.0.1 and moves no money.

Usage: pay-now-simulator [options]

  --port <number>        Default 4010; 0 takes a free one
  --account <id:secret>  Accept only these PayPal credentials; repeatable. Default: accept any
  --help`;

export async function runCommand(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      port: { type: 'string', default: '4010' },
      account: { type: 'string', multiple: true },
      help: { type: 'boolean' },
    },
  });
  if (values.help) return console.log(HELP);
  const port = Number(values.port);
  if (!/^\d+$/.test(values.port) || port > 65535) {
    throw new Error(`--port takes a number from 0 to 65535, not "${values.port}".`);
  }
  const accounts = values.account?.map((pair): [string, string] => {
    const [, id, secret] = /^([^:]+):(.+)$/.exec(pair) ?? [];
    if (!id || !secret) throw new Error('--account takes a client id and a secret, as id:secret.');
    return [id, secret];
  });

  const simulator = await startSimulator({
    port,
    accounts: accounts && Object.fromEntries(accounts),
  });
  console.log(`The simulator is running. Start Strapi with:\n`);
  for (const [name, value] of Object.entries(simulator.env)) console.log(`  ${name}=${value}`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void simulator.close());
}
