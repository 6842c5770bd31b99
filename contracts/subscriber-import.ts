import type { ProviderId } from './plugin';

export const MAX_IMPORTED_AT_ONCE = 50;

/** A subscription at the provider, and whose it is to be. */
export interface SubscriberMatch {
  id: string;
  /** A site user's e-mail address or id. */
  user: string;
  /** A recurring price's key. Needed when the subscription's plan has not been imported. */
  price?: string;
}

export interface SubscriberImportInput {
  provider?: ProviderId;
  subscribers: SubscriberMatch[];
  /** Only `false` stores anything. */
  dryRun?: boolean;
}

export type ImportProblem =
  | 'not_found'
  | 'not_running'
  | 'no_user'
  | 'no_price'
  | 'listed_twice'
  | 'has_product'
  | 'other_user';

export interface ImportedSubscriber extends Pick<SubscriberMatch, 'id' | 'user'> {
  /** `ready` is what a dry run says in place of `imported`. `known`: it is here already. */
  outcome: 'ready' | 'imported' | 'known' | 'refused';
  problem: ImportProblem | null;
  /** The subscriber's address at the provider. */
  email: string | null;
  price: string | null;
  nextBillingAt: string | null;
  subscriptionId: string | null;
}

/** Those that run at the provider, and are not here. */
export interface RunningSubscribers {
  subscribers: { id: string; email: string | null }[];
  /** For `from`, to get the page after this one. */
  next: string | null;
}

/** Reads lines of an id, a user and perhaps a price, as they are typed or pasted from a spreadsheet. */
export function readMatches(text: string): SubscriberMatch[] {
  const rows = text
    .split(/[\r\n]+/)
    .map((line) => (/[,;\t]/.test(line) ? line.split(/[,;\t]/) : line.trim().split(/\s+/)))
    .map((cells) =>
      cells.map((cell) =>
        cell
          .trim()
          .replace(/^"(.*)"$/, '$1')
          .trim(),
      ),
    )
    .filter((cells) => cells.some(Boolean));
  const isHeading = (id = '', user = '') => !/^(sub_|I-)/i.test(id) && !user.includes('@');
  return rows
    .filter(([id, user], index) => index > 0 || rows.length === 1 || !isHeading(id, user))
    .map(([id = '', user = '', price]) => ({ id, user, ...(price && { price }) }));
}
