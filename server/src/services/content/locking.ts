import type { EntryRef, Sale } from '../../../../contracts/sale';
import { admissionTo, compete, keyOf, readSale, type Version } from '../../domain/entry';
import type { Store } from '../../store';
import type { Access, Foreseen } from '../access/access';

export interface Reader {
  userId: string | null;
  /** Has been granted the right to read locked content. */
  seesAll: boolean;
}

/** An entry as Strapi has read it, with whichever attributes were asked for. */
export interface Read {
  type: string;
  row: Record<string, unknown>;
}

export interface Verdict {
  entry: EntryRef;
  isDraft: boolean;
  /** Null when it is free. */
  sale: Sale | null;
  isOpen: boolean;
}

interface Needs {
  store: Store;
  access: Access;
}

/** Who may read what. The number of queries does not depend on the number of entries. */
export function createLocking({ store: { entries }, access }: Needs) {
  /** What a row says of itself. `isWhole` if no other row can bear on it. */
  function selfOf({ type, row }: Read) {
    const { schemas, locks } = entries.content();
    const { options, pluginOptions } = schemas.get(type) ?? {};
    const sale = row[locks.get(type)?.field ?? ''];
    const isPublished = !options?.draftAndPublish || Boolean(row.publishedAt);
    const id = typeof row.documentId === 'string' ? row.documentId : '';
    const isWhole = isPublished && sale !== undefined && !pluginOptions?.i18n?.localized;
    return { entry: { type, id }, rowId: row.id, sale, isPublished, isWhole };
  }

  async function termsOf(reads: Read[]) {
    const selves = reads.map(selfOf);
    const partial = selves.filter(({ isWhole }) => !isWhole).map(({ entry }) => entry);
    const stored = new Map<string, Version[]>();
    for (const type of new Set(partial.map((entry) => entry.type))) {
      const ids = partial.filter((entry) => entry.type === type).map(({ id }) => id);
      for (const [id, versions] of await entries.versions(type, ids))
        stored.set(keyOf({ type, id }), versions);
    }
    const locale = [...stored.values()].some(compete) ? await entries.defaultLocale() : undefined;

    return selves.map(({ entry, rowId, isPublished, isWhole, sale: said }) => {
      const versions = (!isWhole && stored.get(keyOf(entry))) || [];
      const own = versions.find((each) => each.rowId === rowId);
      const isDraft = !isPublished && (own?.isDraft ?? true);
      // A row whose other versions cannot be found is locked, unless it is gone and says that it was free.
      const isUnknown = !isWhole && !versions.length && (said === undefined || !entry.id);
      const sale = isUnknown && !readSale(said) ? 'unknown' : said;
      const byStored = versions.length ? admissionTo(versions, isDraft, locale) : undefined;
      const terms = byStored?.sale
        ? byStored
        : admissionTo([{ isDraft, sale, locale: null }], isDraft);
      return { entry, isDraft, sale: terms.sale, tiers: terms.tiers };
    });
  }

  async function heldBy(userId: string, ids: string[], tiers: string[], foreseen?: Foreseen) {
    const rules = tiers.map((tier) => ({ tier }));
    const { owned, allowed } = await access.check(userId, rules, ids, foreseen);
    return { owned, tiers: tiers.filter((_, index) => allowed[index]) };
  }

  return {
    async judge(
      { userId, seesAll }: Reader,
      reads: Read[],
      foreseen?: Foreseen,
    ): Promise<Verdict[]> {
      const all = await termsOf(reads);
      const paid = seesAll ? [] : all.filter(({ sale }) => sale);
      const ids = paid.map(({ entry }) => entry.id);
      const tiers = new Set(paid.flatMap((each) => each.tiers ?? []));
      const held =
        userId && paid.length ? await heldBy(userId, ids, [...tiers], foreseen) : undefined;
      return all.map(({ entry, isDraft, sale, tiers: needed }) => ({
        entry,
        isDraft,
        sale,
        isOpen:
          seesAll ||
          held?.owned.has(keyOf(entry)) ||
          (needed?.every((tier) => held?.tiers.includes(tier)) ?? false),
      }));
    },
  };
}

export type Locking = ReturnType<typeof createLocking>;
