import type { Core } from '@strapi/strapi';

import { CATALOG_TYPES } from '../content-types/catalog';
import { allRelations, modelOf, type Model, type ModelAttribute } from './models';

type Schema = (typeof CATALOG_TYPES)[keyof typeof CATALOG_TYPES]['schema'];

function joined(theirs: ModelAttribute | undefined, ours: ModelAttribute): ModelAttribute {
  // Selling needs no image, so a site's own field of that name keeps its shape and its data.
  if (theirs && ours.type === 'media') return theirs;
  const isSame = theirs?.type === ours.type && ours.type !== 'relation';
  return { ...(isSame && theirs), ...structuredClone(ours) };
}

function restore(model: Model['__schema__'], schema: Schema): void {
  for (const [name, attribute] of Object.entries(schema.attributes)) {
    model.attributes[name] = joined(model.attributes[name], attribute);
  }
  const isOurs = ({ name }: { name: string }) => schema.indexes.some((own) => own.name === name);
  model.indexes = [
    ...structuredClone(schema.indexes),
    ...(model.indexes ?? []).filter((index) => !isOurs(index)),
  ];
  model.collectionName = schema.collectionName;
  // Drafts and locales would give a product several rows, and its stock is counted in one.
  model.options = { ...model.options, ...schema.options };
  delete model.pluginOptions?.i18n;
}

/**
 * A file in src/extensions replaces a schema's attributes whole, and may be older than this release.
 * What the site has added stays, and what the plugin needs is put back.
 */
export function restoreCatalogSchema(strapi: Core.Strapi): void {
  for (const [uid, { schema }] of Object.entries(CATALOG_TYPES)) {
    const model = modelOf(strapi, uid);
    restore(model, schema);
    restore(model.__schema__, schema);
  }
}

/** A relation whose other side is a field of ours would take over the links of prices to products. */
export function keepRelationsOffOurFields(strapi: Core.Strapi): void {
  const ownFields = (uid = '') =>
    CATALOG_TYPES[uid as keyof typeof CATALOG_TYPES]?.schema.attributes;
  for (const { model, name, attribute } of allRelations(strapi)) {
    const otherSide = attribute.mappedBy ?? attribute.inversedBy;
    if (!otherSide || !ownFields(attribute.target)?.[otherSide]) continue;
    if (ownFields(model.uid)?.[name]) continue;
    delete attribute.mappedBy;
    delete attribute.inversedBy;
    strapi.log.warn(
      `Pay Now: the relation "${name}" of ${model.uid} is treated as one-way, because "${otherSide}" of ${attribute.target} is the plugin's own field. Give its other side another name.`,
    );
  }
}
