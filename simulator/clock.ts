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

/** `count` days, weeks, months or years after a time. A day that the month lacks becomes its last. */
export function later(from: number, unit: string, count: number): number {
  if (unit === 'day' || unit === 'week') return from + count * (unit === 'week' ? 7 : 1) * DAY;
  const start = new Date(from);
  const [year, month] = [
    start.getUTCFullYear(),
    start.getUTCMonth() + count * (unit === 'year' ? 12 : 1),
  ];
  const lastDay = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  return Date.UTC(year, month, Math.min(start.getUTCDate(), lastDay)) + (from % DAY);
}
