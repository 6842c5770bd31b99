export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** Real time plus whatever it has been moved forward by. */
export class Clock {
  private offset = 0;

  now(): number {
    return Date.now() + this.offset;
  }

  advance(ms: number): void {
    this.offset += ms;
  }
}

/** PayPal writes times to the second. */
export const timestamp = (ms: number): string => new Date(ms).toISOString().replace(/\.\d+/, '');
