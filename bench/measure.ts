import http from 'node:http';

export const ROUNDS = Number(process.env.ROUNDS ?? 5);
export const CONNECTIONS = 16;

export interface Figure {
  work: string;
  unit: string;
  value: number;
  baseline: number;
  /** The target in words, and whether these numbers meet it. */
  target: [string, boolean];
}

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

type Contender = () => Promise<number>;

/** Each contender's results. They take turns, after one round that only warms up. */
async function takeTurns(contenders: Contender[], rounds: number): Promise<number[][]> {
  const results = contenders.map((): number[] => []);
  const entries = [...contenders.entries()];
  for (let round = 0; round <= rounds; round++) {
    for (const [index, run] of round % 2 ? entries.toReversed() : entries)
      results[index].push(await run());
  }
  return results.map((values) => values.slice(1));
}

/** The median of each contender. */
export async function race<Name extends string>(
  contenders: Record<Name, Contender>,
  rounds = ROUNDS,
): Promise<Record<Name, number>> {
  const results = await takeTurns(Object.values(contenders), rounds);
  return Object.fromEntries(
    Object.keys(contenders).map((name, index) => [name, median(results[index])]),
  ) as Record<Name, number>;
}

/** The round with the median ratio. For small differences, which the machine's own drift would hide. */
export async function duel(
  measured: Contender,
  baseline: Contender,
  rounds: number,
): Promise<[number, number]> {
  const [baselines, values] = await takeTurns([baseline, measured], rounds);
  const pairs = values.map((value, round): [number, number] => [value, baselines[round]]);
  return pairs.sort((a, b) => a[0] / a[1] - b[0] / b[1])[Math.floor(rounds / 2)];
}

/** Does `count` jobs over all connections, and gives jobs a second. `finish` is on the clock too. */
export async function rate(
  count: number,
  job: (n: number) => Promise<unknown>,
  finish?: () => Promise<unknown>,
): Promise<number> {
  let next = 0;
  const ms = await timed(async () => {
    const worker = async () => {
      while (next < count) await job(next++);
    };
    await Promise.all(Array.from({ length: CONNECTIONS }, worker));
    await finish?.();
  });
  return (count / ms) * 1000;
}

const agent = new http.Agent({ keepAlive: true, timeout: 2000 });

/** Cheaper than `fetch`, which matters on shared cores. Throws unless the status is below 400. */
export const send = (
  url: string,
  body?: string,
  headers: http.OutgoingHttpHeaders = {},
): Promise<string> =>
  new Promise((resolve, reject) => {
    const options = {
      agent,
      method: body ? 'POST' : 'GET',
      headers: { ...(body && { 'Content-Type': 'application/json' }), ...headers },
    };
    const request = http.request(url, options, (answer) => {
      let text = '';
      answer.on('data', (chunk) => (text += chunk));
      answer.on('end', () =>
        answer.statusCode! < 400
          ? resolve(text)
          : reject(new Error(`${answer.statusCode} from ${url}: ${text}`)),
      );
    });
    request.on('error', reject).end(body);
  });

export const atLeast = (
  factor: number,
  value: number,
  baseline: number,
): Omit<Figure, 'work' | 'unit'> => ({
  value,
  baseline,
  target: [`at least ${factor}×`, value >= factor * baseline],
});

export const atMost = (
  factor: number,
  value: number,
  baseline: number,
): Omit<Figure, 'work' | 'unit'> => ({
  value,
  baseline,
  target: [`at most ${factor}×`, value <= factor * baseline],
});

export const within = (
  more: number,
  unit: string,
  value: number,
  baseline: number,
): Omit<Figure, 'work'> => ({
  unit,
  value,
  baseline,
  target: [`under ${more} ${unit} more`, value - baseline < more],
});

/** The mean time of 20 requests, one after the other. */
export const inTurn = (url: string, token: string) => async (): Promise<number> =>
  (await timed(async () => {
    for (let n = 0; n < 20; n++) await send(url, undefined, { Authorization: `Bearer ${token}` });
  })) / 20;
