import type { History, Step } from './history';
import { play, type Finding } from './run';

const ROUNDS = Number(process.env.SHRINK_ROUNDS ?? 3);
const WHOLE_UP_TO = 5;

/** Every part of a short history; of a longer one, each with one or two deeds less, and its ends. */
function smallerThan(history: History): History[] {
  const { length } = history;
  const keeping = (keep: (index: number) => unknown) => history.filter((_, index) => keep(index));
  const indexes = [...history.keys()];
  const all =
    length <= WHOLE_UP_TO
      ? Array.from({ length: 2 ** length }, (_, mask) => keeping((index) => mask & (1 << index)))
      : indexes.flatMap((first) => [
          history.slice(first),
          history.slice(0, first),
          ...indexes
            .slice(first)
            .map((second) => keeping((index) => index !== first && index !== second)),
        ]);
  return all.filter((each) => each.length > 0 && each.length < length);
}

/**
 * Gives, for each finding, the shortest history that was seen to cause the same fault. All the
 * candidates of a round are users of one new site.
 */
export async function shrink(
  seed: number,
  timeline: Step[],
  cases: { finding: Finding; history: History }[],
) {
  const best = cases.map(({ finding, history }) =>
    history.filter(({ step }) => step <= finding.step),
  );
  const last = Math.max(...cases.map(({ finding }) => finding.step));
  let open = [...cases.keys()];
  for (let round = 0; round < ROUNDS; round++) {
    const candidates = open.flatMap((of) =>
      smallerThan(best[of]).map((history) => ({ of, history })),
    );
    if (candidates.length === 0) break;
    const histories = candidates.map(({ history }) => history);
    const { findings } = await play(
      seed,
      timeline.slice(0, last + 1),
      histories,
      last >= timeline.length,
    );
    const before = [...best];
    for (const { user, what } of findings) {
      const { of, history } = candidates[user!] ?? {};
      if (history && what === cases[of].finding.what && history.length < best[of].length)
        best[of] = history;
    }
    open = open.filter((of) => best[of] !== before[of] && before[of].length > WHOLE_UP_TO);
  }
  return best;
}
