import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { contentTypes } from '../content-types';
import { modelOf, uidOf } from './models';
import { wrap } from './wrap';

/**
 * The Content-Type Builder refuses a name that any content type has, so it is shown ours with a
 * prefix. Only it is: the same names make GraphQL's types, an archive's schemas and the folder that
 * an extension is written to.
 */
export function freeNamesInBuilder(strapi: Core.Strapi): void {
  const builder = strapi.plugin('content-type-builder') as Core.Plugin | undefined;
  const models = Object.keys(contentTypes).map((name) => modelOf(strapi, uidOf(name)));

  // Each wrapped method reads the names before its first `await`, so no other code sees these.
  function withPrefix(call: () => unknown): unknown {
    const real = models.map((model) => ({ model, info: model.info }));
    for (const { model, info } of real) {
      model.info = {
        ...info,
        singularName: `${PLUGIN_ID}-${info.singularName}`,
        pluralName: `${PLUGIN_ID}-${info.pluralName}`,
      };
    }
    try {
      return call();
    } finally {
      for (const { model, info } of real) model.info = info;
    }
  }

  // The admin panel checks a name against what the first two give; the third checks it itself.
  wrap(builder?.service('schema'), 'getSchema', withPrefix);
  wrap(builder?.service('content-types'), 'formatContentType', withPrefix);
  wrap(builder?.controller('content-types'), 'createContentType', withPrefix);
}
