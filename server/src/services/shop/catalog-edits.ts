import { strings } from '@strapi/utils';

import { priceFields, productFields } from '../../../../contracts/catalog';
import { yesOrNo } from '../../../../contracts/fields';
import { toDecimal } from '../../../../contracts/money';
import { PRICE, PRODUCT } from '../../content-types/catalog';
import { invalidField, parseInput } from '../../errors';
import type { Store } from '../../store';
import { newId } from '../../store/ids';
import type { Amounts } from '../settings/amounts';
import type { Settings } from '../settings/settings';

type Data = Record<string, unknown>;

export interface Edit {
  action: 'create' | 'update' | 'clone';
  /** The record that is updated or cloned. */
  documentId?: string;
  data: Data;
}

interface Needs {
  store: Store;

  settings: Settings;
  amounts: Amounts;
}

/** The record as it would be after the edit. */
export async function afterEdit({ catalog }: Store, uid: string, { documentId, data }: Edit) {
  const stored = (documentId && (await catalog.entry(uid, documentId))) || {};
  const given = Object.entries(data).filter(([, value]) => value !== undefined);
  return { stored, whole: { ...stored, ...Object.fromEntries(given) } as Data };
}

const MAX_SUGGESTIONS = 8;

/** A comma parts two amounts unless it is one amount's decimal mark. */
const amountsIn = (typed: string): string[] =>
  typed
    .split(/;|,?\s+(?=\p{Sc}?\d)/u)
    .flatMap((part) => (/,\d+,/.test(part) ? part.split(',') : part))
    .filter((part) => part.trim());

/** Each gives the data to save, or throws a 400 that names the field. */
export function createCatalogEdits({ store, settings, amounts }: Needs) {
  const merged = (uid: string, edit: Edit) => afterEdit(store, uid, edit);

  const isTaken = (uid: string, field: string, value: string, edit: Edit) =>
    store.catalog.isTaken(
      uid,
      field,
      value,
      edit.action === 'update' ? edit.documentId : undefined,
    );

  async function slugFor(name: string, edit: Edit): Promise<string> {
    const slug = strings.nameToSlug(name).slice(0, 90) || 'product';
    return (await isTaken(PRODUCT, 'slug', slug, edit)) ? `${slug}-${newId().slice(-5)}` : slug;
  }

  /** Duplicating from the list asks for no key. The copy is off sale until someone has seen it. */
  async function namedCopy(edit: Edit): Promise<Edit> {
    if (edit.action !== 'clone' || edit.data.key !== undefined) return edit;
    const { stored } = await merged(PRICE, edit);
    const copy = `${String(stored.key).slice(0, 89)}-copy`;
    const key = (await isTaken(PRICE, 'key', copy, edit)) ? `${copy}-${newId().slice(-5)}` : copy;
    return { ...edit, data: { ...edit.data, key, active: edit.data.active ?? false } };
  }

  return {
    /** Call it in the transaction that saves the product. */
    async product(edit: Edit): Promise<Data> {
      const isUpdate = edit.action === 'update';
      if (isUpdate && edit.documentId) await store.stock.lock(edit.documentId);
      const { stored, whole } = await merged(PRODUCT, edit);
      if (edit.action === 'clone' && whole.slug === stored.slug) whole.slug = null;
      const fields = parseInput(productFields, whole);
      if (fields.slug && (await isTaken(PRODUCT, 'slug', fields.slug, edit))) {
        throw invalidField('slug', 'Another product has this slug.');
      }
      fields.slug ??= await slugFor(fields.name, edit);

      if (isUpdate && typeof stored.slug === 'string' && stored.slug !== fields.slug)
        await store.deletedProducts.followRename(stored.slug, fields.slug);

      const { reserved, sold, ...data } = edit.data;
      if (!isUpdate) return { ...data, ...fields, reserved: 0, sold: 0 };
      // The edit form sends back the counts that it was opened with. Without this, saving a new
      // description would put what has been sold since then back in stock.
      // Test sales that were forgotten on going live lower `sold` alone, and bring nothing back.
      const isOnlyForgotten = Number(stored.sold) < Number(sold) && fields.stock === stored.stock;
      if (
        typeof sold === 'number' &&
        data.stock !== undefined &&
        fields.stock !== null &&
        !isOnlyForgotten
      ) {
        fields.stock = Math.max(fields.stock - (Number(stored.sold) - sold), 0);
      }
      return { ...data, ...fields };
    },

    async price(asked: Edit): Promise<Data> {
      const edit = await namedCopy(asked);
      const { whole } = await merged(PRICE, edit);
      const fields = parseInput(priceFields, whole);
      const [providers, { currency }] = [(await settings.current()).inUse(), fields];
      const buyerChooses = parseInput(yesOrNo().catch(false), whole.buyerChooses);
      const money = amounts.read(providers, {
        amount: fields.amount,
        currency,
        mayBeZero: buyerChooses,
      });

      const typed = fields.suggestions ?? [];
      const named = { amount: 'suggestions', currency: 'currency' };
      const suggested = (typeof typed === 'string' ? amountsIn(typed) : typed)
        .slice(0, MAX_SUGGESTIONS + 1)
        .map((amount) => amounts.read(providers, { amount, currency }, named));
      if (buyerChooses && suggested.some(({ minor }) => minor < money.minor))
        throw invalidField('suggestions', 'None may be less than the amount, which is the least.');
      if (suggested.length > MAX_SUGGESTIONS)
        throw invalidField('suggestions', `There may be at most ${MAX_SUGGESTIONS}.`);
      const suggestions = [...new Set(suggested.map(toDecimal))].join('; ') || null;
      if (await isTaken(PRICE, 'key', fields.key, edit)) {
        throw invalidField('key', 'Another price has this key.');
      }
      return { ...edit.data, ...fields, suggestions, amount: toDecimal(money) };
    },
  };
}
