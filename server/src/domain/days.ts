import { DAY_MS } from './time';

/** How far a reader's clock is ahead of UTC at a time. */
export type Clock = (time: number) => number;

export function clockIn(timeZone: string): Clock {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  return (time) => {
    const [, sign, hours = 0, minutes = 0] =
      /GMT([+-])(\d\d):(\d\d)/.exec(format.format(time)) ?? [];
    return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  };
}

/** When a day begins. Where the clocks change at midnight, that hour is skipped or comes twice. */
function startOf(day: number, clock: Clock): number {
  const candidates = [day - clock(day - DAY_MS), day - clock(day + DAY_MS)];
  return Math.min(...candidates.filter((time) => time + clock(time) >= day));
}

/** Days that follow each other. A day is named by its midnight, read as UTC. */
export interface Stretch {
  from: number;
  before: number;
  firstDay: number;
  lastDay: number;
}

/** The last `count` days, as runs of 24-hour days. A day on which the clocks change stands alone. */
export function lastDays(count: number, now: number, clock: Clock): [Stretch, ...Stretch[]] {
  const today = Math.floor((now + clock(now)) / DAY_MS) * DAY_MS;
  const stretches: Stretch[] = [];
  let run: Stretch | undefined;
  for (let day = today - (count - 1) * DAY_MS; day <= today; day += DAY_MS) {
    const from = stretches.at(-1)?.before ?? startOf(day, clock);
    const before = startOf(day + DAY_MS, clock);
    const isWhole = before - from === DAY_MS;
    if (run && isWhole) Object.assign(run, { before, lastDay: day });
    else stretches.push({ from, before, firstDay: day, lastDay: day });
    run = isWhole ? stretches.at(-1) : undefined;
  }
  return stretches as [Stretch, ...Stretch[]];
}
