import type { Columns } from './query';

interface Described {
  attributes: Record<string, { type: string }>;
}

export const toColumn = (name: string): string =>
  name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`);

// Each driver has its own idea of big integers, times and JSON.
function decodeValue(type: string, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (type === 'integer' || type === 'biginteger') return Number(value);
  if (type === 'boolean') return Boolean(value);
  if (type === 'datetime') return new Date(value as string | number | Date);
  return type === 'json' && typeof value === 'string' ? JSON.parse(value) : value;
}

/** Between a content type's attributes and its table's columns. */
export function codecOf<Row>({ attributes }: Described) {
  const types = {
    documentId: { type: 'string' },
    createdAt: { type: 'datetime' },
    updatedAt: { type: 'datetime' },
    ...attributes,
  };
  const fields = Object.entries(types)
    .filter(([, { type }]) => type !== 'relation' && type !== 'media')
    .map(([name, { type }]) => ({ name, type, column: toColumn(name) }));
  const byName = new Map(fields.map((field) => [field.name, field]));
  // Copies of one object share a fast shape, which one that is built field by field loses.
  const blank = Object.fromEntries(fields.map(({ name }) => [name, null]));

  return {
    fields,

    encode(values: Partial<Row>, skipsNull = false): Columns {
      const columns: Columns = {};
      for (const [name, value] of Object.entries(values)) {
        const field = byName.get(name);
        if (!field || value === undefined || (value === null && skipsNull)) continue;
        columns[field.column] =
          field.type === 'json' && value !== null ? JSON.stringify(value) : value;
      }
      return columns;
    },

    decode(columns: Columns, prefix = ''): Row {
      const row: Columns = { ...blank };
      for (const { name, type, column } of fields)
        row[name] = decodeValue(type, columns[prefix ? prefix + column : column]);
      return row as Row;
    },
  };
}
