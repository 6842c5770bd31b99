import { z } from 'zod';

import type { Request } from './http';

export const faultSchema = z.strictObject({
  /** A regular expression, tested against `METHOD /path`. */
  on: z.string(),
  /** Affects only the calls that have this text in their path or body, and comes before other faults. */
  about: z.string().optional(),
  /** How many matching calls it affects. Default 1. */
  times: z.number().positive().optional(),
  /** The share of matching calls that it affects, without end unless `times` is given. */
  chance: z.number().min(0).max(1).optional(),
  /** Act on the call first, so that only its answer is delayed, replaced or lost. */
  after: z.boolean().optional(),
  delayMs: z.number().nonnegative().optional(),
  /** Close the connection without an answer. */
  drop: z.boolean().optional(),
  /** Answer with this status and the provider's body for it, or with `body`. */
  status: z.int().min(200).max(599).optional(),
  /** At Stripe: keep that answer for the call's idempotency key, and replay it for a day. */
  stored: z.boolean().optional(),
  issue: z.string().optional(),
  body: z.unknown().optional(),
  headers: z.record(z.string(), z.string()).optional(),
});
export type Fault = z.infer<typeof faultSchema>;

export class Faults {
  private waiting: { fault: Fault; pattern: RegExp; left: number }[] = [];

  constructor(private readonly random: () => number) {}

  add(fault: Fault): void {
    const left = fault.times ?? (fault.chance === undefined ? 1 : Infinity);
    this.waiting[fault.about ? 'unshift' : 'push']({ fault, pattern: new RegExp(fault.on), left });
  }

  clear(about?: string): void {
    this.waiting = about ? this.waiting.filter(({ fault }) => fault.about !== about) : [];
  }

  /** The fault that this call meets, if any. */
  take({ method, path, text }: Request): Fault | undefined {
    const entry = this.waiting.find(
      ({ pattern, fault }) =>
        pattern.test(`${method} ${path}`) &&
        (path + text).includes(fault.about ?? '') &&
        this.random() < (fault.chance ?? 1),
    );
    if (entry && --entry.left <= 0) this.waiting = this.waiting.filter((other) => other !== entry);
    return entry?.fault;
  }
}
