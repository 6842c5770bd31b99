/** Turns `{ 'a.b': 1 }` into `{ a: { b: 1 } }`. */
export function nest(values: Record<string, unknown>): object {
  const nested: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(values)) {
    const path = name.split('.');
    const field = path.pop() ?? name;
    const parent = path.reduce((group, key) => (group[key] ??= {}) as typeof group, nested);
    parent[field] = value;
  }
  return nested;
}
