import type { Environment } from '../../../contracts/plugin';

/**
 * A live record carries a mark, and each mark belongs to one address. A move gives the marks the new
 * address, so it rewrites no record. This mark is also that of the records that have none.
 */
export const FIRST_MARK = 'first';

export const WAITS_FOR_MOVE =
  'This live record was made when the site had another address, so it is left alone here. If the site has moved, an admin can confirm that under Payments → Health.';

/** The address of each mark. */
export type Marks = ReadonlyMap<string, string>;

export interface Marked {
  environment: Environment;
  site: string | null;
}

/** A site that gets a certificate has not moved. */
export function placeOf(address: string): string {
  const { host, pathname } = new URL(address);
  return host + pathname.replace(/\/+$/, '');
}

export const marksElsewhere = (marks: Marks, address: string): string[] =>
  [...marks].flatMap(([mark, at]) => (placeOf(at) === placeOf(address) ? [] : mark));
