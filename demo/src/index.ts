import path from 'node:path';

import type { Core } from '@strapi/strapi';

import { mailbox } from './mailbox';
import { createOrdersOnPayment } from './orders';

export default {
  register({ strapi }: { strapi: Core.Strapi }): void {
    // Strapi does not start with a field whose plugin is missing, and tests disable the plugin.
    const { sale } = strapi.contentType('api::article.article').attributes;
    if (!strapi.plugin('pay-now')) Object.assign(sale ?? {}, { type: 'json' });
  },

  bootstrap({ strapi }: { strapi: Core.Strapi }): void {
    // Strapi's default provider would contact real mail servers.
    const folder = path.resolve(strapi.dirs.app.root, process.env.MAILBOX ?? '.tmp/mailbox');
    strapi.plugin('email').provider = mailbox(folder);
    if (strapi.plugin('pay-now')) createOrdersOnPayment(strapi);
  },
};
