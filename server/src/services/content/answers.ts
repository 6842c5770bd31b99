import type { SaleAnswer } from '../../../../contracts/sale';
import { lockedConditionIn, SHOWN_OF_FILE } from '../../domain/locked-query';
import { componentsOf, searchedIn, targetOf, type Attribute } from '../../domain/locks';
import { badRequest } from '../../errors';
import type { Store } from '../../store';
import type { Foreseen } from '../access/access';
import type { Downloads } from './downloads';
import type { Locking, Read, Reader, Verdict } from './locking';

type Row = Record<string, unknown>;

export const isRow = (value: unknown): value is Row => typeof value === 'object' && value !== null;

export const mapRows = (value: unknown, map: (row: Row) => unknown): unknown =>
  Array.isArray(value)
    ? value.map((each) => mapRows(each, map))
    : isRow(value)
      ? map(value)
      : value;

export const saleAnswer = ({ sale, isOpen }: Verdict): SaleAnswer => ({
  ...sale,
  unlocked: isOpen,
});

export const shownOf = (file: Row): Row =>
  Object.fromEntries(Object.entries(file).filter(([name]) => SHOWN_OF_FILE.includes(name)));

const NESTED = ['relation', 'component', 'dynamiczone', 'media'];

interface Needs {
  store: Store;
  locking: Locking;
  downloads: Downloads;
}

/** What the Content API takes from a reader and gives to them. */
export function createAnswers({ store: { entries, paidFiles }, locking, downloads }: Needs) {
  /** A dynamic zone's parts and a polymorphic relation's targets name their own type. */
  const typeOf = (row: Row, given?: string): string =>
    String(given ?? row.__component ?? row.__type);

  function mapNested(row: Row, type: string, map: (value: unknown, of: Attribute) => unknown): Row {
    const [{ attributes = {} } = {}, copy] = [entries.content().schemas.get(type), { ...row }];
    for (const [name, value] of Object.entries(row)) {
      const attribute = isRow(value) && (attributes as Record<string, Attribute>)[name];
      if (attribute && NESTED.includes(attribute.type)) copy[name] = map(value, attribute);
    }
    return copy;
  }

  /** A copy, which leaves the caller's data whole. `found` gets its rows that have a lock. */
  const copyOf = (value: unknown, given: string | undefined, found: Read[]): unknown =>
    mapRows(value, (original) => {
      const type = typeOf(original, given);
      const row = mapNested(original, type, (inner, of) => copyOf(inner, targetOf(of), found));
      if (entries.content().locks.has(type)) found.push({ type, row });
      return row;
    });

  /** A file as its buyer gets it. */
  function asDownload(file: Row, verdict: Verdict, reader: Reader): Row {
    if (typeof file.id !== 'number') return { count: file.count };
    return { ...shownOf(file), ...downloads.forReader(file.id, verdict, reader) };
  }

  /** Turns the files of an unlocked attribute into downloads, in place. */
  function deliver(row: Row, name: string, type: string, convert: (file: Row) => Row): void {
    const attribute = entries.content().schemas.get(type)?.attributes[name];
    if (!attribute || !row[name]) return;
    if (attribute.type === 'media') row[name] = mapRows(row[name], convert);
    if (componentsOf(attribute).length === 0) return;
    mapRows(row[name], (part) => {
      for (const inner of Object.keys(part))
        deliver(part, inner, typeOf(part, attribute.component), convert);
    });
  }

  function blank(row: Row, names: string[]): boolean {
    const present = names.filter((name) => name in row);
    for (const name of present) row[name] = null;
    return present.length > 0;
  }

  return {
    asDownload,

    /** Throws a 400 for a filter or a sort by what is locked. `whenFound` runs even if the reader may. */
    checkQuery(
      query: unknown,
      place: { uid: string; isPaid: boolean },
      reader: Reader,
      whenFound?: () => void,
    ): void {
      const content = entries.content();
      const found = content.locks.size > 0 && lockedConditionIn(query, place, content);
      if (found) whenFound?.();
      if (!found || reader.seesAll) return;
      const why = content.locks.get(found.uid)?.problem ?? '';
      throw badRequest(
        `"${found.name}" of ${found.uid} is locked, so a query cannot filter or sort by it. ${why}`.trim(),
      );
    },

    /** The filter that takes the place of a search, which would also look into what is locked. */
    searchFilter(type: string, text: unknown): object | undefined {
      const { schemas, locks } = entries.content();
      const [schema, lock] = [schemas.get(type), locks.get(type)];
      if (!schema || !lock?.locked.length) return undefined;
      const names = ['documentId', ...searchedIn(schema, lock)];
      return { $or: names.map((name) => ({ [name]: { $containsi: String(text) } })) };
    },

    /** Files that are asked for by themselves. Of a paid one only the ids are left. */
    async withoutPaidFiles(data: unknown): Promise<unknown> {
      const ids = [data].flat().flatMap((file) => (isRow(file) && Number(file.id)) || []);
      const paid = ids.length ? await paidFiles.ids(ids) : [];
      return mapRows(data, (file) =>
        paid.includes(Number(file.id)) ? { id: file.id, documentId: file.documentId } : file,
      );
    },

    /** `isPersonal` when another reader could get another answer. */
    async lock(
      given: unknown,
      type: string,
      reader: Reader,
      foreseen?: Foreseen,
    ): Promise<{ data: unknown; isPersonal: boolean }> {
      const { locks } = entries.content();
      if (locks.size === 0) return { data: given, isPersonal: false };
      const found: Read[] = [];
      const data = copyOf(given, type, found);

      let isPersonal = false;
      const reads = found.filter(({ type: each, row }) => {
        const { field = null, locked = [], closed = [] } = locks.get(each) ?? {};
        if (reader.seesAll ? closed.some((name) => name in row) : blank(row, closed))
          isPersonal = true;
        return field && [field, ...locked].some((name) => name in row);
      });
      const verdicts = reads.length ? await locking.judge(reader, reads, foreseen) : [];
      for (const [index, { type: each, row }] of reads.entries()) {
        const [{ field = null, locked = [] } = {}, verdict] = [locks.get(each), verdicts[index]];
        if (!verdict || !field) continue;
        if (field in row) row[field] = saleAnswer(verdict);
        if (!verdict.sale) continue;
        isPersonal = true;
        if (!verdict.isOpen) blank(row, locked);
        for (const name of locked)
          deliver(row, name, each, (file) => asDownload(file, verdict, reader));
      }
      return { data, isPersonal };
    },
  };
}
