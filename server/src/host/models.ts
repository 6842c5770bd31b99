import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';

export interface ModelAttribute {
  type: string;
  relation?: string;
  target?: string;
  mappedBy?: string;
  inversedBy?: string;
  [option: string]: unknown;
}

/** A content type or a component as Strapi holds it, after the site's extensions. */
export interface Model {
  uid: string;
  collectionName: string;
  info: { singularName: string; pluralName: string };
  options: Record<string, unknown>;
  pluginOptions?: Record<string, unknown>;
  attributes: Record<string, ModelAttribute>;
  indexes?: { name: string }[];
  config?: Record<string, unknown>;
  /** What the Content-Type Builder starts from when it writes a file. */
  __schema__: Omit<Model, 'uid' | '__schema__'>;
}

export const uidOf = (name: string): string => `plugin::${PLUGIN_ID}.${name}`;

export const modelOf = (strapi: Core.Strapi, uid: string): Model =>
  (strapi.contentTypes as unknown as Record<string, Model>)[uid] as Model;

/** Every relation of every content type and component. */
export const allRelations = (strapi: Core.Strapi) =>
  ([strapi.contentTypes, strapi.components] as unknown as Record<string, Model>[])
    .flatMap((models) => Object.values(models))
    .flatMap((model) =>
      Object.entries(model.attributes)
        .filter(([, { type }]) => type === 'relation')
        .map(([name, attribute]) => ({ model, name, attribute })),
    );
