import type { Core } from '@strapi/strapi';

import { actionId } from '../../../contracts/permissions';
import { contentTypes, recordTypes } from '../content-types';
import { CATALOG_TYPES } from '../content-types/catalog';
import { DISCOUNT } from '../content-types/price-rules';
import { forbidden } from '../errors';
import { RECORD_TABLES } from '../store/kept-records';
import { allRelations, modelOf, uidOf, type Model } from './models';
import { wrap } from './wrap';

const isRecordType = (uid: unknown): boolean => typeof uid === 'string' && RECORD_TABLES.has(uid);

interface GraphqlExtension {
  shadowCRUD(uid: string): Record<'disable' | 'disableQueries' | 'disableMutations', () => void>;
}

interface PickerRequest {
  params: { model: string; targetField: string };
  state: { userAbility: { can(action: string): boolean } };
}

/** Product and Price keep their GraphQL types, for the site's relations to them. */
function leaveGraphql(strapi: Core.Strapi): void {
  const graphql = strapi.plugin('graphql') as Core.Plugin | undefined;
  if (!graphql) return;
  const extension = graphql.service('extension') as unknown as GraphqlExtension;
  for (const uid of Object.keys(contentTypes).map(uidOf)) {
    const generated = extension.shadowCRUD(uid);
    generated.disableQueries();
    generated.disableMutations();
    if (!(uid in CATALOG_TYPES)) generated.disable();
  }
}

const isRecord = (value: unknown): boolean =>
  value instanceof Object && '__type' in value && isRecordType(value.__type);

/** A polymorphic relation, like a file's `related`, names its target only in the answer. */
function withoutRecords(value: unknown): unknown {
  if (Array.isArray(value)) return value.filter((each) => !isRecord(each)).map(withoutRecords);
  if (isRecord(value)) return null;
  if (!(value instanceof Object) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, each]) => [name, withoutRecords(each)]),
  );
}

/** The Content Manager shows what an entry is related to, whatever the admin may read. */
function hideFromContentManager(strapi: Core.Strapi): void {
  for (const name of Object.keys(recordTypes)) {
    const model = modelOf(strapi, uidOf(name));
    const keys = Object.keys(model.__schema__.attributes);
    // At every start, the Content Manager builds and checks a layout for each visible attribute.
    for (const key of keys) Object.assign(model.attributes[key] ?? {}, { visible: false });
    const hidden = keys.map((key) => [key, { hidden: true }]);
    model.config = { ...model.config, attributes: Object.fromEntries(hidden) as object };
  }
  // Its picker lists every id, and a payment's id opens the payment's public page.
  const relations = strapi.plugin('content-manager').controller('relations');
  wrap(relations, 'findAvailable', (call, [request]) => {
    const { params, state } = request as PickerRequest;
    const holder = strapi.getModel(params.model as never) as unknown as Model | undefined;
    const isOurs = isRecordType(holder?.attributes[params.targetField]?.target);
    if (isOurs && !state.userAbility.can(actionId('payments.read'))) {
      throw forbidden('Choosing a record of Pay Now takes the permission to read payments.');
    }
    return call();
  });
}

/** Records are read through the plugin's own routes, and by the site's server code. */
export function hideRecords(strapi: Core.Strapi): void {
  leaveGraphql(strapi);
  hideFromContentManager(strapi);
  const sanitizers = strapi.get<{ add(path: string, sanitizer: unknown): void }>('sanitizers');
  sanitizers.add('content-api.output', () => withoutRecords);
}

/**
 * Strapi neither sends a private relation nor lets it be populated, filtered or sorted by. Unlike a
 * permission, that also holds for a full-access token and in a controller that passes no `auth`.
 */
export function makeRelationsToRecordsPrivate(strapi: Core.Strapi): void {
  for (const { attribute } of allRelations(strapi)) {
    if (isRecordType(attribute.target) || attribute.target === DISCOUNT) attribute.private = true;
  }
}
