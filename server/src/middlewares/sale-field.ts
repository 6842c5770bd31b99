import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { servicesOf } from '../wiring';

/** Offers the field, and checks and tidies its value, whether an editor or a program saves it. */
export function offerSaleField(strapi: Core.Strapi): void {
  const { entries, store } = servicesOf(strapi);
  strapi.customFields.register({
    name: 'sale',
    plugin: PLUGIN_ID,
    type: 'json',
    inputSize: { default: 12, isResizable: false },
  });
  strapi.documents.use(async ({ uid, params }, next) => {
    const given = params as { data?: Record<string, unknown> } | undefined;
    const field = given?.data && store.entries.content().locks.get(uid)?.field;
    if (field && given.data?.[field] !== undefined)
      given.data = { ...given.data, [field]: await entries.tidy(field, given.data[field]) };
    return next();
  });
}
