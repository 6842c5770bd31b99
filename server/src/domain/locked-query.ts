// A condition on a locked value would reveal it, one answer at a time.
import { FILE, hiddenBy, targetOf, type Locks, type Schemas } from './locks';

/** What is shown of a paid file. The rest holds, or leads to, its own address. */
export const SHOWN_OF_FILE = [
  ...['id', 'documentId', 'name', 'alternativeText', 'caption', 'focalPoint', 'width', 'height'],
  ...['ext', 'mime', 'size', 'createdAt', 'updatedAt', 'publishedAt'],
];

/** With those that some versions of Strapi pass on to the database as they come. */
const FILTERS = ['filters', 'where', 'lookup'];
const ORDERS = ['sort', 'orderBy', 'groupBy', 'ordering'];

interface Place {
  uid: string;
  /** It is inside a locked attribute. */
  isPaid: boolean;
}

/** So that a column's name counts as its attribute's. */
const plain = (name: string): string => name.replaceAll('_', '').toLowerCase();
const partsOf = (path: string): string[] => path.match(/[^.[\]'"\s]+/g) ?? [];
const entriesOf = (value: unknown): [string, unknown][] =>
  typeof value === 'object' && value !== null ? Object.entries(value) : [];

/** The first attribute that a query filters or sorts by and must not, at any depth of populate. */
export function lockedConditionIn(
  query: unknown,
  root: Place,
  { schemas, locks }: { schemas: Schemas; locks: Locks },
): { uid: string; name: string } | undefined {
  const found: { uid: string; name: string }[] = [];

  function step({ uid, isPaid }: Place, name: string): Place {
    const attribute = schemas.get(uid)?.attributes[name];
    const isOwn = attribute?.type !== 'relation';
    return {
      uid: (attribute && targetOf(attribute)) ?? uid,
      isPaid: isOwn && (isPaid || hiddenBy(locks.get(uid)).includes(name)),
    };
  }

  function mention(place: Place, key: string): Place {
    const { uid, isPaid } = place;
    const ofFile = isPaid && uid === FILE ? Object.keys(schemas.get(uid)?.attributes ?? {}) : [];
    const name = hiddenBy(locks.get(uid))
      .concat(ofFile.filter((each) => !SHOWN_OF_FILE.includes(each)))
      .find((each) => plain(each) === plain(key));
    if (name) found.push({ uid, name });
    return step(place, key);
  }

  function condition(value: unknown, place: Place): void {
    for (const [key, inner] of entriesOf(value))
      condition(inner, partsOf(key).reduce(mention, place));
  }

  function order(value: unknown, place: Place): void {
    if (Array.isArray(value)) return value.forEach((each) => order(each, place));
    if (typeof value !== 'string') return condition(value, place);
    for (const term of value.split(',')) partsOf(term.split(':')[0] ?? '').reduce(mention, place);
  }

  function params(value: unknown, place: Place): void {
    for (const [key, inner] of entriesOf(value)) {
      if (FILTERS.includes(key)) condition(inner, place);
      if (ORDERS.includes(key)) order(inner, place);
      if (key === 'on') for (const [uid, each] of entriesOf(inner)) params(each, { ...place, uid });
      if (key === 'populate') populate(inner, place);
    }
  }

  function populate(value: unknown, place: Place): void {
    if (Array.isArray(value)) return value.forEach((each) => populate(each, place));
    for (const [key, inner] of entriesOf(value)) params(inner, partsOf(key).reduce(step, place));
  }

  params(query, root);
  return found[0];
}
