import { once } from 'node:events';
import http from 'node:http';

import { freePort } from './wait';

/** Serves Strapi under `/cms`, as a reverse proxy does, and lies about the host. */
export async function startProxy() {
  const [port, target] = [await freePort(), await freePort()];
  const server = http.createServer((request, response) => {
    if (!request.url!.startsWith('/cms/')) return void response.writeHead(404).end();
    const headers = { ...request.headers, host: 'evil.test', 'x-forwarded-host': 'evil.test' };
    const options = { host: '127.0.0.1', port: target, method: request.method, headers };
    const forward = http.request({ ...options, path: request.url!.slice(4) }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    );
    request.pipe(forward.on('error', () => response.destroy()));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${port}/cms`;
  return {
    url,
    env: {
      PORT: String(target),
      PUBLIC_URL: url,
      ADMIN_URL: '/panel',
      API_PREFIX: '/v1',
      TRUST_PROXY: 'true',
    },
    close: () => void server.close().closeAllConnections(),
  };
}
