import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';

import { createControls, type Controls } from './controls';
import { createListener } from './listener';
import { createWorld, type WorldOptions } from './world';

export interface SimulatorOptions extends WorldOptions {
  /** Default: a free one. */
  port?: number;
}

export interface Simulator extends Controls {
  url: string;
  /** The variables that point the plugin at this simulator. */
  env: Record<string, string>;
  close(): Promise<void>;
}

/** Starts an offline PayPal and Stripe on loopback. */
export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const server = createServer({ keepAliveTimeout: 60_000 }).listen(options.port ?? 0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  // Making the keys takes a moment, in which requests can come already.
  const early: Parameters<RequestListener>[] = [];
  server.on('request', (...exchange) => early.push(exchange));
  const world = await createWorld(url, options);
  const controls = createControls(world);
  const listener = createListener(world, controls);
  server.removeAllListeners('request').on('request', listener);
  for (const exchange of early) listener(...exchange);

  const folder = mkdtempSync(path.join(tmpdir(), 'pay-now-simulator-'));
  const rootFile = path.join(folder, 'root.pem');
  writeFileSync(rootFile, world.signer.rootPem);
  const removeFolder = () => rmSync(folder, { recursive: true, force: true });
  process.once('exit', removeFolder);

  return {
    ...controls,
    url,
    env: { PAYPAL_BASE_URL: url, PAYPAL_WEBHOOK_CA_FILE: rootFile, STRIPE_BASE_URL: url },
    async close() {
      process.off('exit', removeFolder);
      removeFolder();
      world.courier.close();
      server.close();
      server.closeAllConnections();
      await once(server, 'close');
    },
  };
}
