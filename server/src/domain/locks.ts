// What the Sale fields of a site lock, worked out from its schemas.
import { SALE_FIELD } from '../../../contracts/sale';

export const FILE = 'plugin::upload.file';

export interface Attribute {
  type: string;
  customField?: string;
  options?: { locks?: unknown };
  locks?: unknown;
  private?: boolean;
  searchable?: boolean;
  target?: string;
  mappedBy?: string;
  inversedBy?: string;
  morphBy?: string;
  component?: string;
  components?: string[];
}

/** A content type or a component. */
export interface Schema {
  modelType: string;
  info: { displayName: string };
  options?: { draftAndPublish?: boolean; privateAttributes?: string[] };
  pluginOptions?: { i18n?: { localized?: boolean } };
  attributes: Record<string, Attribute>;
}

export type Schemas = ReadonlyMap<string, Schema>;

export interface Lock {
  /** The Sale field's name. Null for a type that only has closed attributes. */
  field: string | null;
  /** Null without access to the entry. */
  locked: string[];
  /** Null without the right to read locked content, since they show parts of other entries. */
  closed: string[];
  /** Why more is locked than the field names. */
  problem: string | null;
}

export type Locks = ReadonlyMap<string, Lock>;

const STRAPIS_OWN =
  /^(id|documentId|(created|updated|published|firstPublished)At|(created|updated)By|locale|localizations|strapi_\w+)$/;

function namesIn(given: unknown): string[] | undefined {
  const parts = [given ?? []].flat();
  if (!parts.every((part) => typeof part === 'string')) return undefined;
  return [...new Set(parts.flatMap((part) => part.split(/[\s,;]+/).filter(Boolean)))];
}

function ownLock(uid: string, { attributes, modelType }: Schema): Lock | undefined {
  const fields = Object.keys(attributes).filter(
    (name) => attributes[name]?.customField === SALE_FIELD,
  );
  const [field] = fields;
  if (!field) return undefined;
  const all = Object.keys(attributes).filter(
    (name) => !fields.includes(name) && !STRAPIS_OWN.test(name),
  );
  const say = (why: string): string => `${uid}: ${why}, so all its attributes are locked.`;
  if (modelType === 'component') {
    const problem = say('a Sale field works in a content type and not in a component');
    return { field: null, locked: [], closed: all, problem };
  }

  const named = namesIn(attributes[field]?.options?.locks ?? attributes[field]?.locks);
  const unknown = named?.find((name) => !all.includes(name));
  const why =
    (fields.length > 1 && 'it has more than one Sale field') ||
    (!named && `the locks of "${field}" are neither a list of names nor text`) ||
    (unknown && `"${field}" locks "${unknown}", which is none of ${all.join(', ')}`);
  return { field, locked: (!why && named) || all, closed: [], problem: why ? say(why) : null };
}

export const componentsOf = ({ component, components = [] }: Attribute): string[] =>
  component ? [component] : components;

/** The way to a media attribute, through components. */
export interface FilePath {
  through: { name: string; component: string }[];
  name: string;
}

export const filePaths = (schemas: Schemas, uid: string, names?: string[]): FilePath[] =>
  Object.entries(schemas.get(uid)?.attributes ?? {}).flatMap(([name, attribute]) => {
    if (names && !names.includes(name)) return [];
    if (attribute.type === 'media') return { through: [], name };
    return componentsOf(attribute).flatMap((component) =>
      filePaths(schemas, component).map((path) => ({
        ...path,
        through: [{ name, component }, ...path.through],
      })),
    );
  });

export const hiddenBy = (lock: Lock | undefined): string[] =>
  lock ? [...lock.locked, ...lock.closed] : [];

export const problemsOf = (locks: Locks): string[] =>
  [...locks.values()].flatMap(({ problem }) => problem ?? []);

export function locksOf(schemas: Schemas): Locks {
  const locks = new Map<string, Lock>();
  for (const [uid, schema] of schemas) {
    const lock = ownLock(uid, schema);
    if (lock) locks.set(uid, lock);
  }
  const own = new Map([...locks].map(([uid, lock]) => [uid, hiddenBy(lock)]));

  function close(uid: string, name: string): void {
    const lock = locks.get(uid) ?? { field: null, locked: [], closed: [], problem: null };
    if (!hiddenBy(lock).includes(name)) locks.set(uid, { ...lock, closed: [...lock.closed, name] });
  }
  // The other side of a locked relation would show it, and so would what a file is used in.
  for (const [uid, { attributes }] of schemas) {
    for (const [name, { target = '', mappedBy, inversedBy, morphBy }] of Object.entries(attributes))
      if (own.get(target)?.includes(mappedBy ?? inversedBy ?? morphBy ?? '')) close(uid, name);
  }
  if ([...own].some(([uid, names]) => filePaths(schemas, uid, names).length))
    close(FILE, 'related');
  return locks;
}

/** The type of what an attribute holds. Undefined for a plain value, and where each value names its own. */
export const targetOf = ({ type, target, component }: Attribute): string | undefined =>
  type === 'media' ? FILE : type === 'relation' ? target : component;

const TEXT_TYPES = ['string', 'text', 'uid', 'email', 'enumeration', 'richtext'];

const openAttributes = ({ attributes, options }: Schema, lock: Lock | undefined) =>
  Object.entries(attributes).filter(
    ([name, attribute]) =>
      !attribute.private &&
      !options?.privateAttributes?.includes(name) &&
      !hiddenBy(lock).includes(name) &&
      !STRAPIS_OWN.test(name),
  );

export const searchedIn = (schema: Schema, lock: Lock): string[] =>
  openAttributes(schema, lock)
    .filter(([, { type, searchable }]) => TEXT_TYPES.includes(type) && searchable !== false)
    .map(([name]) => name);

/** The attribute that names an entry to a buyer. It is never one that they may not see. */
export function titleOf(schema: Schema, lock: Lock): string | undefined {
  const names = openAttributes(schema, lock)
    .filter(([, { type }]) => type === 'string')
    .map(([name]) => name);
  return ['title', 'name'].find((name) => names.includes(name)) ?? names[0];
}
