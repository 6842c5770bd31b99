import { startSimulator } from '../../simulator';
import { freePort } from '../support/wait';

test('the simulator answers a request that comes while it is starting', async () => {
  const port = await freePort();
  const starting = startSimulator({ port });
  const answer = fetch(`http://127.0.0.1:${port}/`, { signal: AbortSignal.timeout(30_000) });
  await expect(answer.finally(async () => (await starting).close())).resolves.toMatchObject({
    status: 404,
  });
});
