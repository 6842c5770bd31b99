// Plays many histories at once in one site, and judges each of them after every step.
import { times } from '../support/wait';
import { readBooks } from './books';
import { CODES, DAY, MINUTE, MUGS, type Code } from './catalog';
import { recordsIn } from './diary';
import { describeHistory, type History, type Step } from './history';
import { personOf, type Person } from './person';
import { faultsIn, mugsOf, type Case, type Fault } from './rules';
import { unreachable, viewOf } from './site-view';
import { startStage } from './stage';
import { usesOf } from './totals';

const AT_ONCE = 12;
const ALL_JUDGED_EVERY = 6;
/** These act on what the site shows, and so come when it knows all. */
const LATE = ['end access', 'claim'];

/** `user` is an index into the histories; a fault of the whole site has none. */
export type Finding = Fault & { step: number; user?: number };

const tell = (line: string) => process.env.PROGRESS && process.stderr.write(`${line}\n`);

async function inTurns<Item>(items: Item[], work: (item: Item) => Promise<unknown>) {
  const left = [...items];
  await times(AT_ONCE, async () => {
    while (left.length) await work(left.shift()!);
  });
}

/** With `toTheEnd`, the credentials are then changed for good, and an admin closes what is open. */
export async function play(seed: number, timeline: Step[], histories: History[], toTheEnd = true) {
  const stage = await startStage(seed);
  const findings = new Map<string, Finding>();
  try {
    const people = (await stage.addUsers(histories.length)).map((user) => personOf(stage, user));
    const outages: Case['outages'] = [];
    /** Those who have acted, held access or been billed since the last judgement. */
    const watched = new Set<number>();
    const note = (finding: Finding) => {
      const key = `${finding.user} ${finding.what}`;
      if (findings.has(key)) return;
      findings.set(key, finding);
      tell(
        `${JSON.stringify(finding)}\n${describeHistory(histories[finding.user!] ?? [], timeline)}`,
      );
    };

    async function judge(step: number, all = step % ALL_JUDGED_EVERY === 0) {
      const books = readBooks(stage.simulator);
      const asked = people.filter(
        ({ diary }, user) =>
          all ||
          watched.has(user) ||
          diary.subscriptions.some(({ id }) => books.subscription(id)?.status === 'ACTIVE'),
      );
      const view = await viewOf(stage, asked);
      watched.clear();
      for (const [user, { diary, faults }] of people.entries()) {
        const judged = {
          diary,
          books,
          view,
          outages,
          isAway: stage.isOtherAccount,
          isStripeAway: stage.isOtherStripeAccount,
          catalog: stage.catalog,
          now: stage.now(),
        };
        for (const fault of [...faults, ...faultsIn(judged)]) note({ ...fault, step, user });
        if (view.access[diary.userId]?.held.length || view.readable[diary.userId]?.length)
          watched.add(user);
      }
      if (view.hasAlerted && outages.length === 0)
        note({ rule: 5, what: 'an admin was told of records out of reach, and none was', step });
      const scarce = people.reduce((sum, { diary }) => sum + usesOf(diary, books, 'SCARCE'), 0);
      if (scarce > CODES.SCARCE.maxUses) note({ rule: 4, what: 'a code was overused', step });
      const sold = people.reduce((sum, { diary }) => sum + mugsOf(diary, books), 0);
      const [counts, right] = [await stage.mugs(), { stock: MUGS - sold, reserved: 0, sold }].map(
        (each) => JSON.stringify(each),
      );
      if (counts !== right && !stage.isOtherAccount)
        note({
          rule: 4,
          what: 'stock does not add up',
          detail: `${counts}, and not ${right}`,
          step,
        });
    }

    async function act(step: number, isItsTurn: (deed: History[number]) => boolean) {
      await inTurns([...people.keys()], async (user) => {
        for (const deed of histories[user].filter(
          (each) => each.step === step && isItsTurn(each),
        )) {
          watched.add(user);
          await people[user].do(deed);
        }
      });
    }

    for (const [
      step,
      { days, webhooks, lostAnswers, kill, edit, otherAccount },
    ] of timeline.entries()) {
      stage.setWebhooks(webhooks);
      stage.setAfterRetries(step % 2 ? 'unpaid' : 'canceled');
      if (otherAccount !== stage.isOtherAccount) {
        if (otherAccount) outages.push({ from: stage.now(), until: Infinity });
        else outages.at(-1)!.until = stage.now();
        await stage.saveCredentials(otherAccount);
        await stage.wait(MINUTE);
      }
      if (edit) await stage.edit(edit);
      for (const person of people) person.finishWhatWaits();
      if (lostAnswers) stage.loseAnswers();
      const killing = kill && new Promise((resolve) => setTimeout(resolve, 150)).then(stage.kill);
      await Promise.all([act(step, ({ does }) => !LATE.includes(does)), killing]);
      stage.simulator.clearFaults();
      // The reconciler's first look, and its look at the links that were turned back from.
      await stage.wait(11 * MINUTE);
      await stage.wait(35 * MINUTE);

      if (!otherAccount) await act(step, ({ does }) => LATE.includes(does));
      await stage.wait(days * DAY);
      await judge(step);
      tell(`Step ${step + 1} of ${timeline.length} is judged.`);
    }

    if (toTheEnd) {
      const step = timeline.length;
      await judge(step, true);
      outages.push({ from: stage.now(), until: Infinity });
      await stage.saveCredentials(true, true);
      await stage.wait(2 * DAY);
      await judge(step);
      await inTurns(await unreachable(stage), ({ id }) =>
        stage.admin.post(`/unreachable/${id}/close`, { reason: 'The account is closed' }),
      );
      await stage.wait(2 * DAY);
      await judge(step);
      const left = (await unreachable(stage)).map(({ kind }) => kind);
      if (left.length)
        note({ rule: 5, what: 'a record could not be closed', detail: String(left), step });
    }

    const errors = stage.errors();
    if (errors.length)
      note({
        rule: 0,
        what: 'the site logged an error',
        detail: errors.slice(0, 3).join('\n'),
        step: 0,
      });
    const books = readBooks(stage.simulator);
    const sum = (of: (counts: Person['counts']) => number) =>
      people.reduce((total, { counts }) => total + of(counts), 0);
    const charges = people.flatMap(({ diary }) => recordsIn(diary).flatMap(books.chargesOf));
    return {
      findings: [...findings.values()],
      totals: {
        'subscriptions at PayPal': stage.simulator
          .subscriptions()
          .filter(({ activatedAt }) => activatedAt).length,
        'at Stripe': stage.simulator.stripeSubscriptions().length,
        claims: sum(({ claims }) => claims),
        reactivations: sum(({ reactivations }) => reactivations),
        'entries bought': people.flatMap(({ diary }) =>
          diary.checkouts.filter(({ id, entry }) => entry && books.chargesOf(id).length),
        ).length,
        'uses of codes': people
          .flatMap(({ diary }) =>
            (Object.keys(CODES) as Code[]).map((code) => usesOf(diary, books, code)),
          )
          .reduce((all, uses) => all + uses, 0),
        charges: charges.length,
        'refunds and reversals': charges.flatMap(({ paybacks }) => paybacks).length,
        disputes: charges.flatMap(({ disputes }) => disputes).length,
      },
    };
  } finally {
    await stage.stop();
  }
}
