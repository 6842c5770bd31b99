import type { Core } from '@strapi/strapi';

import { contentTypes } from '../content-types';
import { PRICE } from '../content-types/catalog';
import { DISCOUNT } from '../content-types/price-rules';
import { linksOf } from './query';

const PERSISTED_TABLES = { type: 'core', key: 'persisted_tables' };

/** Strapi drops a disabled plugin's tables, except those on this list, which it shares with us. */
export async function keepTablesWhenDisabled(strapi: Core.Strapi): Promise<void> {
  const listed = ((await strapi.store.get(PERSISTED_TABLES)) ?? []) as (
    string | { name: string }
  )[];
  const names = new Set(listed.map((entry) => (typeof entry === 'string' ? entry : entry.name)));
  const missing = [
    ...Object.values(contentTypes).map(({ schema }) => ({ name: schema.collectionName })),
    { name: linksOf(strapi, PRICE, 'product') },
    { name: linksOf(strapi, DISCOUNT, 'products') },
  ].filter(({ name }) => !names.has(name));
  if (missing.length)
    await strapi.store.set({ ...PERSISTED_TABLES, value: [...listed, ...missing] });
}
