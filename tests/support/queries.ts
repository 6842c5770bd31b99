// Queries on the site of publisher.ts, which the seed of the tests decides.
import fc from 'fast-check';

/** By type: its plain attributes, and those that lead to another type. `*` is a dynamic zone. */
const TYPES: Record<string, { plain: string[]; nested: Record<string, string> }> = {
  post: {
    plain: ['title', 'body', 'pageCount', 'rich', 'sale', 'locale'],
    nested: {
      ...{ file: 'file', cover: 'file', gallery: 'file[]', sources: 'source[]', writer: 'writer' },
      ...{ next: 'post', localizations: 'post[]', intro: 'figure', extra: 'figure', sections: '*' },
    },
  },
  source: { plain: ['name'], nested: { posts: 'post[]' } },
  writer: { plain: ['name'], nested: { posts: 'post[]', picks: 'pick[]', zone: '*' } },
  figure: { plain: ['caption'], nested: { image: 'file' } },
  pick: { plain: ['note'], nested: { post: 'post', figure: 'figure' } },
  file: { plain: ['name', 'url', 'hash'], nested: { related: '*' } },
};
const IN_GRAPHQL: Record<string, string> = {
  figure: 'ComponentPartsFigure',
  pick: 'ComponentPartsPick',
  post: 'Post',
};
const UIDS: Record<string, string> = {
  figure: 'parts.figure',
  pick: 'parts.pick',
  post: 'api::post.post',
};

function flatten(value: unknown, name: string): string[] {
  if (typeof value !== 'object' || !value)
    return value === undefined ? [] : [`${name}=${encodeURIComponent(String(value))}`];
  return Object.entries(value).flatMap(([key, each]) =>
    flatten(each, name ? `${name}[${key}]` : key),
  );
}

function generate(dice: number[], documentId: string): { rest?: string; query?: string } {
  let thrown = 0;
  const pick = <Item>(items: Item[]) => items[dice[thrown++ % dice.length] % items.length];
  const oneIn = (count: number) => dice[thrown++ % dice.length] % count === 0;
  const some = <Item>(items: Item[]) => [...new Set([pick(items), pick(items), pick(items)])];
  const bare = (type: string) => type.replace('[]', '');
  const partsOf = (name: string) => (name === 'related' ? ['figure', 'post'] : ['figure', 'pick']);

  function pathFrom(type: string, depth = 2): string[] {
    const ways = Object.entries(TYPES[type].nested).filter(([, to]) => to !== '*');
    if (!depth || !ways.length || oneIn(2))
      return [pick(TYPES[type].plain.filter((name) => name !== 'sale'))];
    const [name, to] = pick(ways);
    return [name, ...pathFrom(bare(to), depth - 1)];
  }
  const nest = (path: string[], leaf: unknown): any =>
    path.reduceRight((inner, key) => ({ [key]: inner }), leaf);

  function filterOn(type: string, $: string): object {
    const path = pathFrom(type);
    const leaf =
      path.at(-1) === 'pageCount'
        ? { [$ + pick(['eq', 'lt', 'gte'])]: 1 }
        : {
            [$ + pick(['endsWith', 'containsi', 'notContains', 'gt'])]: pick([
              'T a',
              'a.txt',
              'Ann',
              '_a_',
              'SECRET a',
            ]),
          };
    const filter = nest(path, leaf);
    return pick([
      filter,
      filter,
      { [`${$}not`]: filter },
      { [`${$}or`]: [filter, { id: $ ? 0 : undefined }] },
    ]);
  }
  const sortOn = (type: string) => `${pathFrom(type).join('.')}:${pick(['asc', 'desc'])}`;

  function params(type: string, depth: number): object {
    const { plain, nested } = TYPES[type];
    const inner = ([name, to]: [string, string]) => {
      if (oneIn(8)) return [name, { count: true }];
      if (to !== '*') return [name, depth > 1 ? { ...params(bare(to), depth - 1) } : true];
      const on = partsOf(name).map((part) => [
        UIDS[part],
        depth > 1 ? params(part, depth - 1) : true,
      ]);
      return [name, oneIn(3) ? { populate: '*' } : { on: Object.fromEntries(on) }];
    };
    const names = some(Object.keys(nested));
    return {
      fields: oneIn(4) ? some(plain) : undefined,
      filters: oneIn(6) ? filterOn(type, '$') : undefined,
      sort: oneIn(10)
        ? pick([sortOn(type), [sortOn(type)], nest(pathFrom(type), 'desc')])
        : undefined,
      populate: oneIn(5)
        ? pick(['*', names])
        : Object.fromEntries(names.map((name) => inner([name, nested[name]]))),
    };
  }

  const literal = (value: object) => JSON.stringify(value).replace(/"(\w+)":/g, '$1:');
  function argsOn(type: string, more: string[] = []) {
    const all = [
      ...more,
      oneIn(4) && `filters: ${literal(filterOn(type, ''))}`,
      oneIn(6) && `sort: "${sortOn(type)}"`,
    ].filter(Boolean);
    return all.length ? `(${all.join(', ')})` : '';
  }
  function selection(type: string, depth: number): string {
    const { plain, nested } = TYPES[type];
    const inner = some(depth ? Object.entries(nested) : [])
      .filter(Boolean)
      .map(([name, to]) => {
        if (to === '*')
          return `${name} { ${partsOf(name)
            .map((part) => `... on ${IN_GRAPHQL[part]} ${selection(part, depth - 1)}`)
            .join(' ')} }`;
        const [args, chosen] = [
          to.endsWith('[]') ? argsOn(bare(to)) : '',
          selection(bare(to), depth - 1),
        ];
        return /(post|source|file)\[\]/.test(to) && oneIn(3)
          ? `${name}_connection${args} { nodes ${chosen} }`
          : `${name}${args} ${chosen}`;
      });
    return `{ ${[...some(plain), ...inner].join(' ')} }`;
  }

  const type = pick(['post', 'post', 'post', 'writer', 'writer', 'source', 'file']);
  const [locale, status] = [
    type === 'post' && oneIn(4) ? 'de' : undefined,
    oneIn(4) ? 'draft' : undefined,
  ];
  if (oneIn(3)) {
    const more = [locale && 'locale: "de"', status && 'status: DRAFT'].filter(Boolean) as string[];
    const [root, args, chosen] = [
      type === 'file' ? 'uploadFiles' : `${type}s`,
      argsOn(type, more),
      selection(type, 2),
    ];
    return {
      query: `{ ${oneIn(3) ? `${root}_connection${args} { pageInfo { total } nodes ${chosen} }` : `${root}${args} ${chosen}`} }`,
    };
  }
  const path =
    type === 'file'
      ? pick(['/upload/files', '/upload/files/1'])
      : type === 'post' && oneIn(4)
        ? `/posts/${documentId}`
        : `/${type}s`;
  // `where` and `orderBy` are the database's own words, which a careless controller would pass on.
  const more = pick([
    {},
    {},
    {},
    { _q: pick(['SECRET a', 't a', '1']) },
    { filters: filterOn(type, '$') },
    { sort: sortOn(type) },
    { where: filterOn(type, '$') },
    { orderBy: 'page_count' },
  ]);
  return {
    rest: `${path}?${flatten({ ...params(type, 3), ...more, locale, status }, '').join('&')}`,
  };
}

export const generateQueries = (count: number, documentId: string) =>
  fc
    .sample(fc.noBias(fc.array(fc.nat(1_000_000), { minLength: 211, maxLength: 211 })), count)
    .map((dice) => generate(dice, documentId));
