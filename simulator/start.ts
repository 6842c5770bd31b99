import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

import { controlRoutes, createControls, type Controls } from './controls';
import type { Fault } from './faults';
import { page } from './html';
import {
  findRoute,
  orRefusal,
  readRequest,
  Refusal,
  sendReply,
  type Exchange,
  type Reply,
  type Request,
} from './http';
import { createPayPalApi } from './paypal/api';
import { approvalRoutes } from './paypal/approval';
import { errorReply } from './paypal/errors';
import { createWorld, type WorldOptions } from './world';

const EXCHANGES_KEPT = 20_000;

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

function faultReply({ status, issue, body, headers }: Fault): Reply | undefined {
  if (!status) return undefined;
  if (body !== undefined) return { status, body, headers };
  const usual = errorReply(status, issue ? { issue } : undefined);
  return { ...usual, headers: { ...usual.headers, ...headers } };
}

/** Starts an offline PayPal on loopback. */
export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const world = createWorld(options);
  const controls = createControls(world);
  const api = createPayPalApi(world);
  const pages = [...approvalRoutes(world.books), ...controlRoutes(controls)];

  /** Gives nothing when the connection is to be dropped. */
  async function answerCall(request: Request): Promise<Reply | undefined> {
    const exchange: Exchange = { ...request, query: Object.fromEntries(request.query) };
    if (world.exchanges.push(exchange) > 2 * EXCHANGES_KEPT)
      world.exchanges.splice(0, EXCHANGES_KEPT);
    const fault = world.faults.take(request);
    if (fault?.after) exchange.reply = api(request);
    if (fault?.delayMs) await sleep(fault.delayMs, undefined, { ref: false });
    if (fault?.drop) return undefined;
    exchange.reply = (fault && faultReply(fault)) ?? exchange.reply ?? api(request);
    return exchange.reply;
  }

  function answer(request: Request): Promise<Reply | undefined> | Reply {
    const route = findRoute(pages, request);
    if (route) return orRefusal(() => route(request));
    if (/^\/v\d\//.test(request.path)) return answerCall(request);
    return page(404, 'Not found', '<p>Start a payment on your site to get here.</p>');
  }

  const server = createServer((message, response) => {
    readRequest(message)
      .then(answer)
      .catch((error: unknown): Reply => {
        return error instanceof Refusal ? error.reply : { status: 500, body: String(error) };
      })
      .then((reply) => (reply ? sendReply(response, reply) : response.destroy()))
      .catch(() => response.destroy());
  });
  server.listen(options.port ?? 0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  world.books.url = url;

  return {
    ...controls,
    url,
    env: { PAYPAL_BASE_URL: url },
    async close() {
      server.close();
      server.closeAllConnections();
      await once(server, 'close');
    },
  };
}
