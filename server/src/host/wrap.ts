type Method = (...args: unknown[]) => unknown;

/** Puts `around` in the way of one of Strapi's methods. A Strapi that lacks it is left as it is. */
export function wrap(
  owner: unknown,
  name: string,
  around: (call: () => unknown, args: unknown[]) => unknown,
): void {
  const methods = owner as Record<string, Method | undefined> | undefined;
  const original = methods?.[name];
  if (!methods || typeof original !== 'function') return;
  methods[name] = function (this: unknown, ...args) {
    return around(() => original.apply(this, args), args);
  };
}
