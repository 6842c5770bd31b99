export interface Attribute {
  type: 'string' | 'text' | 'integer' | 'biginteger' | 'boolean' | 'datetime' | 'json';
  private?: boolean;
}

interface Definition {
  singularName: string;
  pluralName: string;
  displayName: string;
  attributes: Record<string, Attribute>;
  /** By name suffix. `unique: true` on an attribute makes no index, so they are spelled out. */
  indexes: Record<string, { columns: string[]; type?: 'unique' }>;
}

export const tableOf = (pluralName: string): string => `pay_now_${pluralName.replaceAll('-', '_')}`;

/** A content type that the plugin alone writes: hidden from the Content Manager and the builder. */
export function recordType({ attributes, indexes, ...info }: Definition) {
  const collectionName = tableOf(info.pluralName);
  return {
    schema: {
      kind: 'collectionType',
      collectionName,
      info,
      options: { draftAndPublish: false },
      pluginOptions: {
        'content-manager': { visible: false },
        'content-type-builder': { visible: false },
      },
      attributes,
      indexes: Object.entries(indexes).map(([suffix, index]) => ({
        name: `${collectionName}_${suffix}`,
        ...index,
      })),
    },
  };
}

export type RecordType = ReturnType<typeof recordType>;
