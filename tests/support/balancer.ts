import { once } from 'node:events';
import http from 'node:http';

import { freePort } from './wait';

/** Spreads requests over ports. One that is refused goes to the next; one that breaks off is lost. */
export async function startBalancer(targets: string[]) {
  let turn = 0;
  const server = http.createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => []));
    const { method, headers, url: path } = request;
    const forward = (left: number) =>
      http
        .request(targets[turn++ % targets.length], { method, headers, path }, (answer) => {
          answer.on('error', () => response.destroy());
          answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
        })
        .on('error', (error: any) =>
          error.code === 'ECONNREFUSED' && left ? forward(left - 1) : response.destroy(),
        )
        .end(body);
    forward(targets.length);
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${port}`, close: () => server.close().closeAllConnections() };
}
