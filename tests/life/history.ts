// What happens in a run, as plain data that the seed decides.
import { createRandom } from '../../simulator/random';
import { PRICES, type Code, type Entry, type Product, type Provider } from './catalog';

const DAYS = 730;
const STRIDES = [2, 2, 4, 6, 9, 13, 19, 26, 33, 41, 58];

/** What a buyer does at the provider's page. */
export type Tab = 'comes back' | 'closes the tab' | 'turns back' | 'walks away';

export type Deed =
  | { does: 'buy'; price: string; provider: Provider; tab: Tab; code?: Code }
  | { does: 'buy an entry'; entry: Entry; provider: Provider; guest: boolean; tab: Tab }
  | { does: 'buy as a guest'; price: string; provider: Provider }
  | { does: 'subscribe'; price: string; provider: Provider; debit: boolean; tab: Tab; code?: Code }
  | { does: 'change plan'; price: string; tab: Tab }
  | { does: 'reactivate'; where: 'here' | 'at the provider'; tab: Tab }
  | { does: 'approve an old link'; which: number; tab: Tab }
  | { does: 'cancel'; where: 'here' | 'at the provider' | 'by an admin' }
  | { does: 'card'; fails: boolean; authentication: boolean }
  | {
      does: 'refund';
      which: number;
      part: boolean;
      where: 'here' | 'in the dashboard';
      ends: 'at once' | 'later' | 'in failure';
    }
  | { does: 'dispute'; which: number; winner: 'buyer' | 'seller' }
  | { does: 'invoice'; pays: boolean }
  | { does: 'give access'; product: Product; days: number }
  | { does: 'end access'; product: Product }
  | { does: 'suspend' | 'resume' | 'sync' | 'claim' | 'pay the bill' | 'be deleted' };

/** One user's life, in order. */
export type History = (Deed & { step: number })[];

/** A day on which people act. Until the next, the site and the providers are left to themselves. */
export interface Step {
  days: number;
  webhooks: 'on' | 'dropped, repeated and reordered' | 'off';
  lostAnswers: boolean;
  kill: boolean;
  edit?: 'prices' | 'ranks' | 'slugs';
  /** Another PayPal account's credentials are saved, until the next step without. */
  otherAccount: boolean;
}

function dice(seed: number) {
  const random = createRandom(seed);
  // Seeds that are close give first numbers that are close.
  for (let skipped = 0; skipped < 3; skipped++) random();
  const below = (count: number) => Math.floor(random() * count);
  return {
    below,
    chance: (share: number) => random() < share,
    pick: <Item>(...items: Item[]) => items[below(items.length)],
  };
}

export function timelineOf(seed: number): Step[] {
  const { chance, pick, below } = dice(seed);
  const steps: Step[] = [];
  const away = 12 + below(12);
  let webhooks: Step['webhooks'] = 'on';
  for (let day = 0; day < DAYS; day += steps.at(-1)!.days) {
    if (chance(0.5)) webhooks = pick('on', 'dropped, repeated and reordered', 'off', 'off');
    const at = steps.length;
    steps.push({
      days: pick(...STRIDES),
      webhooks: process.env.WEBHOOKS === 'off' ? 'off' : webhooks,
      lostAnswers: chance(0.4),
      kill: at % 7 === 3,
      edit: at % 3 === 2 ? (['ranks', 'prices', 'slugs'] as const)[((at - 2) / 3) % 3] : undefined,
      otherAccount: at === away || at === away + 1,
    });
  }
  return steps;
}

type Kind = Deed['does'];

const FIRST: Kind[] = [
  'subscribe',
  'subscribe',
  'subscribe',
  'buy',
  'buy',
  'invoice',
  'give access',
  'subscribe',
  'buy as a guest',
  'buy an entry',
];
const ANY: Kind[] = [
  ...FIRST,
  ...(['cancel', 'cancel', 'refund', 'refund', 'dispute', 'card', 'card', 'change plan'] as const),
  ...(['approve an old link', 'suspend', 'resume', 'sync', 'end access'] as const),
  ...(['reactivate', 'claim', 'pay the bill', 'change plan'] as const),
];
/** Faults hide in runs of deeds that belong together, so these come more often than by chance. */
const LIKELY_AFTER: Partial<Record<Kind, Kind[]>> = {
  subscribe: [
    'subscribe',
    'cancel',
    'cancel',
    'approve an old link',
    'refund',
    'change plan',
    'card',
  ],
  buy: ['subscribe', 'subscribe', 'refund', 'dispute', 'approve an old link'],
  cancel: ['subscribe', 'subscribe', 'refund', 'approve an old link', 'reactivate', 'reactivate'],
  reactivate: ['cancel', 'subscribe', 'refund', 'change plan'],
  'buy as a guest': ['claim', 'claim', 'claim', 'refund', 'subscribe'],
  'buy an entry': [
    'buy an entry',
    'buy an entry',
    'approve an old link',
    'refund',
    'dispute',
    'claim',
  ],
  claim: ['claim', 'subscribe', 'refund'],
  'approve an old link': ['cancel', 'cancel', 'subscribe'],
  'change plan': ['subscribe', 'cancel', 'approve an old link', 'change plan', 'refund'],
  refund: ['sync', 'sync', 'cancel', 'refund', 'subscribe'],
  card: ['subscribe', 'card', 'resume', 'pay the bill', 'change plan'],
  suspend: ['resume', 'cancel'],
  invoice: ['refund', 'dispute'],
  'give access': ['subscribe', 'end access'],
};

/** Runs that ordinary people make, and that chance alone makes too rarely. A number is a wait, in steps. */
const RUNS: (Kind | number)[][] = [
  ['subscribe', 'subscribe', 'approve an old link', 'cancel'],
  ['subscribe', 'cancel', 'subscribe', 'refund', 'cancel'],
  ['subscribe', 1, 'refund', 'sync'],
  ['buy an entry', 'buy an entry', 'approve an old link', 'refund', 1, 'buy an entry'],
  ['subscribe', 'change plan', 3, 'subscribe'],
  ['subscribe', 'card', 6, 'resume', 'subscribe'],
  ['subscribe', 1, 'cancel', 'reactivate', 1, 'cancel'],
  ['subscribe', 'card', 2, 'pay the bill', 'cancel'],
];

export function historyOf(seed: number, steps: number): History {
  const { below, chance, pick } = dice(seed);
  const favourite = pick<Product>('Basic', 'Basic', 'Pro', 'Pro', 'Box');
  const product = () => (chance(0.8) ? favourite : pick<Product>('Basic', 'Pro'));
  function price(isRecurring: boolean, of = product()) {
    const keys = Object.keys(PRICES).filter(
      (key) => PRICES[key].product === of && !!PRICES[key].interval === isRecurring,
    );
    return keys.length ? pick(...keys) : 'mug';
  }
  const tab = () =>
    chance(0.55)
      ? 'comes back'
      : pick<Tab>('closes the tab', 'turns back', 'turns back', 'walks away');

  const code = () => chance(0.4) && { code: pick<Code>('TENTH', 'WELCOME', 'WELCOME', 'SCARCE') };

  function deed(does: Kind): Deed {
    switch (does) {
      case 'buy': {
        const key = chance(0.2) ? 'mug' : price(false);
        return {
          does,
          price: key,
          // A mug that is put back would give its code's use back too.
          ...(key !== 'mug' && code()),
          provider: pick('paypal', 'stripe'),
          tab: tab(),
        };
      }
      case 'buy an entry':
        return {
          does,
          entry: pick<Entry>('Single', 'Single', 'Single', 'Included'),
          provider: pick('paypal', 'stripe'),
          guest: chance(0.2),
          tab: tab(),
        };
      case 'buy as a guest':
        return {
          does,
          price: price(false, pick('Basic', 'Pro')),
          provider: pick('paypal', 'stripe'),
        };
      case 'subscribe': {
        const provider = pick<Provider>('paypal', 'stripe');
        return {
          does,
          price: price(true),
          provider,
          ...code(),
          debit: provider === 'stripe' && chance(0.15),
          tab: tab(),
        };
      }
      case 'reactivate':
        return { does, where: pick('here', 'here', 'at the provider'), tab: tab() };
      case 'change plan':
        return { does, price: price(true, pick('Basic', 'Pro', 'Box')), tab: tab() };
      case 'approve an old link':
        return { does, which: below(3), tab: pick('comes back', 'closes the tab') };
      case 'cancel':
        return { does, where: pick('here', 'here', 'at the provider', 'by an admin') };
      case 'card':
        return { does, fails: chance(0.65), authentication: chance(0.25) };
      case 'refund':
        return {
          does,
          which: pick(0, 0, 0, 1, 2),
          part: chance(0.35),
          where: pick('here', 'in the dashboard'),
          ends: pick('at once', 'at once', 'later', 'in failure'),
        };
      case 'dispute':
        return { does, which: below(2), winner: pick('buyer', 'seller') };
      case 'invoice':
        return { does, pays: chance(0.85) };
      case 'give access':
        return { does, product: product(), days: pick(10, 45, 200) };
      case 'end access':
        return { does, product: product() };
      default:
        return { does };
    }
  }

  const history: History = [];
  let step = below(steps - 4);
  for (const next of chance(0.3) ? pick(...RUNS) : []) {
    if (typeof next === 'number') step = Math.min(step + next, steps - 1);
    else history.push({ step, ...deed(next) });
  }
  for (let left = 3 + below(9) - history.length; left > 0 && step < steps; left--) {
    const last = history.at(-1)?.does;
    const likely = last && chance(0.65) && LIKELY_AFTER[last];
    const does = last && chance(0.03) ? 'be deleted' : pick(...(likely || (last ? ANY : FIRST)));
    history.push({ step, ...deed(does) });
    if (chance(0.4)) step += pick(1, 1, 2, 3, 6);
  }
  return history;
}

export function describeHistory(history: History, timeline: Step[]): string {
  const dayOf = (step: number) => timeline.slice(0, step).reduce((sum, { days }) => sum + days, 0);
  return history
    .map(({ step, does, ...details }) => {
      const { webhooks, otherAccount } = timeline[step];
      const world = `webhooks ${webhooks}${otherAccount ? ', other credentials' : ''}`;
      const said = Object.entries(details).map(([name, value]) => `${name}: ${value}`);
      return `    day ${dayOf(step)} (${world}): ${does}${said.length ? ` (${said.join(', ')})` : ''}`;
    })
    .join('\n');
}
