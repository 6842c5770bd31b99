import { strings } from '@strapi/utils';

import { priceFields, productFields } from '../../../../contracts/catalog';
import { toDecimal } from '../../../../contracts/money';
import { PRICE, PRODUCT } from '../../content-types/catalog';
import { invalidField, parseInput } from '../../errors';
import { catalogStore } from '../../store/catalog';
import { stockStore } from '../../store/stock';
import { newId } from '../../store/ids';
import { service, type Context } from '../lookup';

type Data = Record<string, unknown>;

export interface Edit {
  action: 'create' | 'update' | 'clone';
  /** The record that is updated or cloned. */
  documentId?: string;
  data: Data;
}

/** Each gives the data to save, or throws a 400 that names the field. */
export interface CatalogEditsService {
  /** Call it in the transaction that saves the product. */
  product(edit: Edit): Promise<Data>;
  price(edit: Edit): Promise<Data>;
}

export function catalogEdits({ strapi }: Context): CatalogEditsService {
  const store = catalogStore(strapi);

  /** The record as it would be after the edit. */
  async function merged(uid: string, { documentId, data }: Edit) {
    const stored = (documentId && (await store.entry(uid, documentId))) || {};
    const given = Object.entries(data).filter(([, value]) => value !== undefined);
    return { stored, whole: { ...stored, ...Object.fromEntries(given) } };
  }

  const isTaken = (uid: string, field: string, value: string, edit: Edit) =>
    store.isTaken(uid, field, value, edit.action === 'update' ? edit.documentId : undefined);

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
    async product(edit) {
      const isUpdate = edit.action === 'update';
      if (isUpdate && edit.documentId) await stockStore(strapi).lock(edit.documentId);
      const { stored, whole } = await merged(PRODUCT, edit);
      if (edit.action === 'clone' && whole.slug === stored.slug) whole.slug = null;
      const fields = parseInput(productFields, whole);
      if (fields.slug && (await isTaken(PRODUCT, 'slug', fields.slug, edit))) {
        throw invalidField('slug', 'Another product has this slug.');
      }
      fields.slug ??= await slugFor(fields.name, edit);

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

    async price(asked) {
      const edit = await namedCopy(asked);
      const fields = parseInput(priceFields, (await merged(PRICE, edit)).whole);
      const providers = service(strapi, 'providers');
      const sellers = fields.interval
        ? providers.offering('billing')
        : providers.inUse(await service(strapi, 'settings').current());
      const money = service(strapi, 'amounts').read(sellers, {
        amount: fields.amount,
        currency: fields.currency,
      });
      if (await isTaken(PRICE, 'key', fields.key, edit)) {
        throw invalidField('key', 'Another price has this key.');
      }
      return { ...edit.data, ...fields, amount: toDecimal(money) };
    },
  };
}
