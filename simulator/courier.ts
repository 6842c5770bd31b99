import { setTimeout as sleep } from 'node:timers/promises';

import { z } from 'zod';

const RETRY_PAUSES_MS = [500, 1000, 2000, 4000, 8000, 15_000, 30_000, 60_000];
const PATIENCE_MS = 30_000;
const PARCELS_KEPT = 20_000;

const chance = z.number().min(0).max(1).default(0);

export const mannerSchema = z.strictObject({
  /** Keep every event until `releaseWebhooks`. */
  hold: z.boolean().default(false),
  drop: chance,
  repeat: chance,
  /** Each delivery waits a random time up to this, which reorders them. */
  maxDelayMs: z.number().nonnegative().default(0),
});

export interface Parcel {
  url: string;
  type: string;
  body: string;
  /** Called for each try. */
  headers(): Record<string, string>;
  /** The status of each try; 0 when there was no answer. */
  answers: number[];
}

export const isLoopback = (url: string): boolean =>
  /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);

/** Delivers webhooks, as unreliably as it is told to, and only ever to loopback. */
export class Courier {
  manner = mannerSchema.parse({});
  readonly parcels: Parcel[] = [];
  private readonly held: Parcel[] = [];
  private readonly closing = new AbortController();

  constructor(private readonly random: () => number) {}

  send(letter: Omit<Parcel, 'answers'>): void {
    if (!isLoopback(letter.url)) return;
    const parcel = { ...letter, answers: [] };
    if (this.parcels.push(parcel) > 2 * PARCELS_KEPT) this.parcels.splice(0, PARCELS_KEPT);
    const { hold, drop, repeat, maxDelayMs } = this.manner;
    if (hold) return void this.held.push(parcel);
    if (this.random() < drop) return;
    const copies = this.random() < repeat ? 2 : 1;
    for (let copy = 0; copy < copies; copy++) void this.persist(parcel, this.random() * maxDelayMs);
  }

  /** Tries each held event `times` times, one after another. Gives the statuses. */
  async release(times: number, shuffle: boolean): Promise<number[]> {
    const queue = this.held
      .splice(0)
      .flatMap((parcel) => Array.from({ length: times }, () => parcel))
      .map((parcel, index) => ({ parcel, place: shuffle ? this.random() : index }))
      .sort((a, b) => a.place - b.place);
    const statuses = [];
    for (const { parcel } of queue) statuses.push(await this.tryOnce(parcel));
    return statuses;
  }

  close(): void {
    this.closing.abort();
  }

  private async persist(parcel: Parcel, firstPause: number): Promise<void> {
    for (const pause of [firstPause, ...RETRY_PAUSES_MS]) {
      await sleep(pause, undefined, { ref: false });
      if (this.closing.signal.aborted) return;
      const status = await this.tryOnce(parcel);
      if (status >= 200 && status < 300) return;
    }
  }

  private async tryOnce({ url, body, headers, answers }: Parcel): Promise<number> {
    let status = 0;
    try {
      const response = await fetch(url, {
        method: 'POST',
        body,
        headers: { 'Content-Type': 'application/json', ...headers() },
        redirect: 'manual',
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      await response.arrayBuffer();
      status = response.status;
    } catch {
      // No answer, which the zero stands for.
    }
    answers.push(status);
    return status;
  }
}
