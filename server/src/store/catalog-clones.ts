import type { Core } from '@strapi/strapi';

import type { PRODUCT } from '../content-types/catalog';

type Data = Record<string, unknown>;

interface Ids {
  id?: unknown;
  documentId?: unknown;
}

interface Relation {
  relation?: string;
  mappedBy?: string;
  inversedBy?: string;
}

/** Whether what it points to has room for one owner only, so that a copy would take it away. */
const isExclusive = ({ relation, mappedBy, inversedBy }: Relation): boolean =>
  (relation === 'oneToMany' || relation === 'oneToOne') && Boolean(mappedBy ?? inversedBy);

/** The entries that a relation's value asks for, in any of the forms that Strapi takes. */
function askedFor(value: unknown): unknown[] {
  const { connect, set, disconnect } = Object(value) as Data;
  return [connect || set || disconnect ? (set ?? connect) : value].flat().filter(Boolean);
}

function isAmong(entries: Ids[], asked: unknown): boolean {
  const ids: Ids = asked instanceof Object ? asked : { id: asked, documentId: asked };
  return entries.some(
    ({ id, documentId }) => documentId === ids.documentId || Number(id) === Number(ids.id),
  );
}

/** Clones a product or a price, and leaves with the original what only one of them can have. */
export async function cloneAlone<Result>(
  strapi: Core.Strapi,
  { uid, documentId, data }: { uid: string; documentId: string; data: Data },
  clone: (data: Data) => Promise<Result>,
): Promise<Result> {
  const type = uid as typeof PRODUCT;
  const { attributes } = strapi.getModel(type);
  const names = Object.keys(attributes).filter((name) => isExclusive(attributes[name] as Relation));
  const original = (await strapi.db
    .query(uid)
    .findOne({ where: { documentId }, populate: names })) as Record<string, Ids[] | Ids> | null;

  // Some versions of Strapi merge any other value into the original's list.
  const result = await clone({ ...data, ...Object.fromEntries(names.map((name) => [name, null])) });

  const chosen = names.flatMap((name) => {
    const own = [original?.[name] ?? []].flat();
    // A position may name an entry that the copy does not have.
    const connect = askedFor(data[name])
      .filter((asked) => !isAmong(own, asked))
      .map((asked) => (asked instanceof Object ? { ...asked, position: undefined } : asked));
    return connect.length ? [[name, { connect }] as const] : [];
  });
  const copy = (result as { documentId?: string }).documentId;
  if (copy && chosen.length) {
    await strapi.documents(type).update({ documentId: copy, data: Object.fromEntries(chosen) });
  }
  return result;
}
