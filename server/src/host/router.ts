import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { publicPath } from '../config/addresses';
import { wrap } from './wrap';

interface Router {
  stack: { path: unknown }[];
}

/**
 * Strapi's router tries every route on every request. A request outside the plugin's two prefixes
 * cannot match one of its hundred routes, and so is not shown them.
 */
export function spareOtherRoutes(strapi: Core.Strapi): void {
  const router = strapi.server.router as unknown as Router;
  const prefixes = [`/${PLUGIN_ID}/`, publicPath(strapi, '/').toLowerCase()];
  const isOurs = (path: unknown): boolean =>
    typeof path === 'string' && prefixes.some((prefix) => path.toLowerCase().startsWith(prefix));
  let known = { stack: [] as Router['stack'], length: 0, others: [] as Router['stack'] };

  wrap(router, 'match', (call, [path]) => {
    const { stack } = router;
    // The slash lets a route like `/pay-now/:rest*` be tried on `/pay-now` too.
    if (isOurs(`${String(path)}/`)) return call();
    if (stack !== known.stack || stack.length !== known.length)
      known = { stack, length: stack.length, others: stack.filter((each) => !isOurs(each.path)) };
    router.stack = known.others;
    try {
      return call();
    } finally {
      router.stack = stack;
    }
  });
}
