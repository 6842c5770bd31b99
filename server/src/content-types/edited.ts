import { tableOf } from './define';

interface Field {
  attribute: { type: string; [option: string]: unknown };
  label: string;
  description?: string;
  /** Kept by the plugin, and only shown to editors. */
  isKept?: boolean;
  mainField?: string;
}

interface Definition {
  info: { singularName: string; pluralName: string; displayName: string };
  fields: Record<string, Field>;
  /** What names a record, and what no two records share. */
  mainField: string;
  uniqueField?: string;
  isRelatable?: boolean;
  list: string[];
  /** Rows of field widths, out of twelve. */
  edit: Record<string, number>[];
}

const mapValues = <To>(fields: Record<string, Field>, map: (field: Field) => To) =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, map(field)]));

/** A content type that editors change, with the Content Manager's first layout for it. */
export function editedType({
  info,
  fields,
  mainField,
  uniqueField,
  isRelatable = true,
  list,
  edit,
}: Definition) {
  const collectionName = tableOf(info.pluralName);
  return {
    schema: {
      kind: 'collectionType',
      collectionName,
      info,
      options: { draftAndPublish: false },
      // Only a visible type can be related to. The site may add fields, and not change these.
      pluginOptions: { 'content-type-builder': { visible: isRelatable } },
      attributes: mapValues(fields, ({ attribute }) => ({ ...attribute, configurable: false })),
      indexes: uniqueField
        ? [{ name: `${collectionName}_${uniqueField}`, columns: [uniqueField], type: 'unique' }]
        : [],
      config: {
        settings: {
          mainField,
          defaultSortBy: mainField,
          pageSize: 20,
          searchable: true,
          filterable: true,
          bulkable: true,
        },
        metadatas: mapValues(fields, ({ label, description = '', isKept, mainField }) => ({
          edit: { label, description, editable: !isKept, ...(mainField && { mainField }) },
          list: { label },
        })),
        layouts: {
          list,
          edit: edit.map((row) => Object.entries(row).map(([name, size]) => ({ name, size }))),
        },
      },
    },
  };
}
