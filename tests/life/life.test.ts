import { describeHistory, historyOf, timelineOf } from './history';
import { play, type Finding } from './run';
import { shrink } from './shrink';

const HISTORIES = Number(process.env.HISTORIES ?? 200);
const SEED = Number(process.env.SEED ?? 20261218);

test(`${HISTORIES} members' lives over two years keep the five rules (seed ${SEED})`, async () => {
  const started = Date.now();
  const timeline = timelineOf(SEED);
  const histories = Array.from({ length: HISTORIES }, (_, n) =>
    historyOf(SEED * 1e5 + n, timeline.length),
  );
  const { findings, totals } = await play(SEED, timeline, histories);
  const counts = Object.entries(totals).map(([name, count]) => `${count} ${name}`);
  process.stdout.write(
    `${HISTORIES} histories, ${histories.flat().length} deeds, ${timeline.length} steps, ${counts.join(', ')}: ` +
      `${findings.length} faults, in ${Math.round((Date.now() - started) / 1000)} s\n`,
  );
  // A run in which nothing was sold would keep every rule.
  expect(totals.charges).toBeGreaterThan(HISTORIES);
  if (findings.length === 0) return;

  const historyUpTo = ({ user, step }: Finding) =>
    histories[user!]?.filter((deed) => deed.step <= step) ?? [];
  const cases = [...new Set(findings.map(({ what }) => what))].map((what) => {
    const alike = findings.filter((each) => each.what === what);
    const [finding] = alike.sort((a, b) => historyUpTo(a).length - historyUpTo(b).length);
    return { finding, history: historyUpTo(finding), count: alike.length };
  });
  const shrunken = await shrink(SEED, timeline, cases);
  const reports = cases.map(
    ({ finding: { rule, what, detail = '', user, step }, count }, index) =>
      `Rule ${rule}: ${what} (${count} times; history ${user}, seen after step ${step}). ${detail}\n${describeHistory(shrunken[index], timeline)}`,
  );
  throw new Error(`SEED=${SEED} HISTORIES=${HISTORIES}\n\n${reports.sort().join('\n\n')}`);
}, 7_200_000);
