import type { Core } from '@strapi/strapi';

import { siteUserOf, type HttpContext } from '../controllers/http';
import type { AccessRule } from '../domain/access';
import { servicesOf } from '../wiring';

const isNames = (value: unknown): boolean =>
  [value].flat().every((name) => typeof name === 'string' && name !== '');

export const policies = {
  'has-access': {
    name: 'has-access',

    validator(config: Record<string, unknown> | undefined): void {
      const entries = Object.entries(config ?? {});
      const isRule = entries.every(
        ([key, value]) => ['tier', 'product'].includes(key) && isNames(value),
      );
      if (!isRule)
        throw new Error('It takes { tier } or { product }, each a name or a list of names.');
    },

    async handler(
      ctx: HttpContext,
      rule: AccessRule | undefined,
      { strapi }: { strapi: Core.Strapi },
    ) {
      const user = siteUserOf(ctx);
      return user !== null && servicesOf(strapi).access.allows(user.documentId, rule ?? {});
    },
  },
};
