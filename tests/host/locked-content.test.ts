import { inhabitants, type Inhabitants } from '../support/lived-in';
import { generateQueries } from '../support/queries';
import { LOCKED, POST, PUBLISHER, publisherOf } from '../support/publisher';
import { useSite } from '../support/use-site';

const READ_LOCKED = 'plugin::pay-now.content.readLocked';
const site = useSite({ ...PUBLISHER, busy: true });
const { shop, publish, upload, buy, read, reader, graphql, documents, open } = publisherOf(site);

let people: Inhabitants;
let granted: string;
let buyer: string;
let posts: any[];
let sources: any[];
let files: any[];
let writer: any;

const paragraph = (text: string) => [{ type: 'paragraph', children: [{ type: 'text', text }] }];

beforeAll(async () => {
  await open();
  people = await inhabitants(site);
  const reading = ['post', 'source', 'writer'].flatMap((name) =>
    ['find', 'findOne'].map((act) => `api::${name}.${name}.${act}`),
  );
  granted = (
    await people.apiToken('custom', [...reading, 'plugin::upload.content-api.find', READ_LOCKED])
  ).token!;
  sources = [
    await publish({ name: 'Ann' }, 'api::source.source'),
    await publish({ name: 'Bob' }, 'api::source.source'),
  ];
  files = [
    await upload('SECRET-a.txt'),
    await upload('SECRET-b.txt'),
    await upload('own.txt'),
    await upload('cover.txt'),
  ];
  writer = await publish({ name: 'Wil' }, 'api::writer.writer');
  posts = [];
  for (const [index, word] of ['SECRET a', 'SECRET b', 'own'].entries()) {
    const [file, cover] = [files[index].id, files[3].id];
    const figure = { caption: word, image: file };
    const data = {
      ...{
        title: `Post ${index}`,
        body: word,
        rich: paragraph(word),
        pageCount: index,
        file,
        cover,
      },
      ...{ gallery: [file], sources: sources.slice(index, index + 1).map(({ id }) => id) },
      ...{
        writer: writer.id,
        next: posts[0]?.documentId,
        intro: { caption: 'Open', image: cover },
      },
      extra: figure,
      sections: [
        { __component: 'parts.figure', ...figure },
        { __component: 'parts.pick', note: word, figure },
      ],
    };
    const post = await publish(data);
    // Neither the translation nor the draft has a price of its own.
    const { documentId } = post;
    await documents(POST, 'update', {
      documentId,
      locale: 'de',
      status: 'published',
      data: { body: word, title: 'Text' },
    });
    await documents(POST, 'update', { documentId, data: { sale: null } });
    posts.push(post);
  }
  const picks = posts.map(({ documentId }) => ({ note: 'Read it', post: documentId }));
  const zone = picks.map((pick) => ({ __component: 'parts.pick', ...pick }));
  await documents('api::writer.writer', 'update', {
    documentId: writer.documentId,
    data: { picks, zone },
  });
  buyer = (await shop.member()).token;
  await buy(posts[2], buyer);
});

/** Exchanges all that is locked between the first two posts, and touches nothing else. */
const exchangeSecrets = () =>
  site.app.run(
    async (strapi, input: any) => {
      const table = (name: string) => strapi.db.getConnection(name);
      async function exchange(name: string, column: string, a: unknown, b: unknown) {
        const idsOf = (value: unknown) => table(name).where(column, value).pluck('id');
        const [first, second] = [await idsOf(a), await idsOf(b)];
        await table(name).whereIn('id', first).update(column, b);
        await table(name).whereIn('id', second).update(column, a);
      }
      for (const { id, rich } of await strapi.db.query('api::post.post').findMany()) {
        const other = JSON.stringify(rich).replace(
          /SECRET (.)/,
          (_, letter) => `SECRET ${letter === 'a' ? 'b' : 'a'}`,
        );
        await table('posts').where({ id }).update({ rich: other });
      }
      await exchange('posts', 'body', 'SECRET a', 'SECRET b');
      await exchange('posts', 'page_count', 0, 1);
      await exchange('components_figures', 'caption', 'SECRET a', 'SECRET b');
      await exchange('components_picks', 'note', 'SECRET a', 'SECRET b');
      await exchange('files_related_mph', 'file_id', input.files[0], input.files[1]);
      await exchange('files', 'name', 'SECRET-a.txt', 'SECRET-b.txt');
      await exchange('posts_sources_lnk', 'source_id', input.sources[0], input.sources[1]);
    },
    { files: files.map(({ id }) => id), sources: sources.map(({ id }) => id) },
  );

test('no generated query shows a locked value, or answers differently when those values change', async () => {
  const queries = generateQueries(Number(process.env.QUERIES ?? 150), posts[0].documentId);
  async function answersTo(token?: string) {
    const texts = [];
    for (const { rest, query } of queries) {
      const { status, text } = await (rest ? reader(token).get(rest) : graphql(query!, token));
      // Links have their time in them.
      texts.push(
        `${status} ${text.replace(/download\/[\w.-]+|"expiresAt":"[^"]+"|"stacktrace":\[.*?"\]/g, '')}`,
      );
    }
    return texts;
  }
  const tokens = [undefined, buyer, people.readOnly.token, granted];
  const before = await Promise.all(tokens.map(answersTo));
  await exchangeSecrets();
  const after = await Promise.all(tokens.map(answersTo)).finally(exchangeSecrets);

  const leaks = (who: number) =>
    queries.filter(
      (_, at) =>
        before[who][at] !== after[who][at] ||
        /SECRET|secret_/i.test(before[who][at].slice(before[who][at].indexOf('"data"'))),
    );
  expect([0, 1, 2].map(leaks)).toEqual([[], [], []]);
  expect(before.flat().filter((text) => text.includes(files[2].hash))).toHaveLength(
    before[3].filter((text) => text.includes(files[2].hash)).length,
  );
  // The same queries do find them for a token that may, and most are answered for those who may not.
  expect(leaks(3).length).toBeGreaterThan(queries.length / 4);
  expect(before[0].filter((text) => /^200 \{"data":[[{]/.test(text)).length).toBeGreaterThan(
    queries.length / 3,
  );
});

test('locked attributes are null and the rest is there, for a visitor and for every kind of token', async () => {
  for (const token of [undefined, people.readOnly.token, people.fullAccess.token]) {
    expect(await read(posts[0], token, 'populate=*')).toMatchObject({
      ...Object.fromEntries(LOCKED.map((name) => [name, null])),
      ...{ title: 'Post 0', cover: { url: files[3].url }, intro: { caption: 'Open' } },
      sale: { amount: '5.00', currency: 'USD', unlocked: false },
    });
  }
  for (const [post, token] of [
    [posts[0], granted],
    [posts[2], buyer],
  ])
    expect(await read(post, token)).toMatchObject({
      body: post.body,
      rich: post.rich,
      sale: { unlocked: true },
    });
  expect(Object.keys(await read(posts[0], undefined, 'fields=body')).sort()).toEqual([
    'body',
    'documentId',
    'id',
  ]);
  expect((await reader(granted).get('/pay-now/locked')).data).toContainEqual({
    type: POST,
    field: 'sale',
    locks: LOCKED,
  });
});

test('GraphQL gives null with no error, even for a required attribute, and its buyer gets all', async () => {
  const query = `{ posts(sort: "title") { body sources { name } gallery_connection { nodes { url hash } } sale
    sections { ... on ComponentPartsPick { figure { image { url } } } } } }`;
  const { data, errors } = await graphql(query, buyer);
  const link = { url: expect.stringContaining('/download/') };
  expect([errors, data.posts[0]]).toEqual([
    undefined,
    {
      body: null,
      sources: null,
      gallery_connection: null,
      sections: null,
      sale: expect.objectContaining({ unlocked: false }),
    },
  ]);
  expect(data.posts[2]).toMatchObject({
    ...{ body: 'own', sources: [], gallery_connection: { nodes: [{ ...link, hash: '' }] } },
    sections: [{}, { figure: { image: link } }],
  });
});

test("the admin and the site's own code see everything, and can search it", async () => {
  const { documentId, body } = posts[0];
  const path = `/content-manager/collection-types/${POST}`;
  expect((await people.superAdmin.get(`${path}/${documentId}`)).data.body).toBe(body);
  expect(JSON.parse((await people.superAdmin.get(`${path}?_q=SECRET`)).text).results).toHaveLength(
    2,
  );
  expect(await documents(POST, 'findMany', { filters: { body } })).toMatchObject([{ body }]);
});

test('a filter or a sort by a locked attribute is refused by name, and a search passes over it', async () => {
  expect((await reader().get('/writers?filters[posts][body][$contains]=a')).error).toMatchObject({
    status: 400,
    message: '"body" of api::post.post is locked, so a query cannot filter or sort by it.',
  });
  const found = async (text: string, token?: string) =>
    (await reader(token).get(`/posts?_q=${text}`)).meta.pagination.total;
  expect([await found('post+1'), await found('secret'), await found('secret', granted)]).toEqual([
    1, 0, 2,
  ]);
  expect(
    (await reader(buyer).get('/posts?populate[gallery][filters][url][$startsWith]=/')).status,
  ).toBe(400);
  expect(
    (
      await reader(buyer).get(
        '/posts?populate[gallery][sort]=name&filters[cover][url][$null]=false',
      )
    ).status,
  ).toBe(200);
});

test('saving back what was read erases nothing, and a null for what can be read still clears it', async () => {
  const { token } = people.fullAccess;
  const source = await publish({ name: 'Cy' }, 'api::source.source');
  const data = { title: 'Z', pageCount: 3, sources: [source.id], extra: { caption: 'Kept' } };
  const [paid, free] = [await publish(data), await publish({ ...data, sale: null })];
  const blanks = Object.fromEntries(LOCKED.map((name) => [name, null]));
  const answers = [
    await reader(token).put(`/posts/${paid.documentId}`, { data: { ...blanks, title: 'Z2' } }),
    await reader(token).put(`/sources/${source.documentId}`, { data: { posts: null } }),
    await reader(token).put(`/posts/${free.documentId}`, { data: { pageCount: null } }),
    await graphql(
      `mutation { updatePost(documentId: "${paid.documentId}", data: { pageCount: null }) { title } }`,
      token,
    ),
  ];
  expect(answers.map(({ data: answer }) => answer?.updatePost !== null && !!answer)).toEqual(
    Array(4).fill(true),
  );
  const stored = ({ documentId }: any) =>
    documents(POST, 'findOne', { documentId, status: 'published', populate: ['sources', 'extra'] });
  const kept = { body: 'The secret', sources: [{ name: 'Cy' }], extra: { caption: 'Kept' } };
  expect([await stored(paid), await stored(free)]).toMatchObject([
    { ...kept, title: 'Z2', pageCount: 3 },
    { ...kept, pageCount: null },
  ]);
});

test("a translation that the site's own code reads without its documentId stays locked", async () => {
  const bodies = await site.app.run(async (strapi, type) => {
    const select = ['id', 'body', 'sale'];
    const rows = await strapi.db.query(type).findMany({ select, where: { locale: 'de' } });
    const answer = await strapi.contentAPI.sanitize.output(rows, strapi.getModel(type));
    return answer.map(({ body }: any) => body);
  }, POST);
  expect(bodies).toEqual(Array(6).fill(null));
});

test('a price in a draft does not lock what is published', async () => {
  const post = await publish({ title: 'Z', sale: null, body: 'Open' });
  await documents(POST, 'update', { documentId: post.documentId, data: { sale: { amount: '1' } } });
  expect([await read(post), await read(post, undefined, 'status=draft')]).toMatchObject([
    { body: 'Open', sale: { unlocked: true } },
    { body: null, sale: { amount: '1.00', unlocked: false } },
  ]);
});

test('an answer that depends on its reader stays out of shared caches, whatever the site says later', async () => {
  await site.app.run((strapi) => {
    const controller = strapi.controller('api::post.post');
    const { transformResponse } = controller;
    controller.transformResponse = function (...args: unknown[]) {
      strapi.requestContext
        .get()
        .set({ 'Cache-Control': 'public', 'Surrogate-Control': 'max-age=60' });
      return transformResponse.apply(this, args);
    };
  });
  async function caching(path: string, token?: string) {
    const { headers } = await reader(token).get(path);
    return [headers.get('cache-control'), headers.get('surrogate-control')];
  }
  const never = ['private, no-store', null];
  for (const token of [undefined, buyer, granted])
    expect(await caching('/posts', token)).toEqual(never);
  expect(await caching('/writers?populate=posts')).toEqual(never);
  expect(await caching('/posts?sort=body')).toEqual(never);
  expect((await graphql('{ posts { body } }')).headers.get('cache-control')).toBe(never[0]);
  expect(await caching('/posts?fields=title')).toEqual(['public', 'max-age=60']);
  expect(await caching('/writers')).toEqual([null, null]);
});

test('a list costs the same queries however long it is, and a type without the field costs none', async () => {
  for (let made = 0; made < 12; made++)
    await publish({ title: `Z${made}`, sale: { amount: '1', tier: `t${made}` } });
  async function queriesFor(ask: () => Promise<unknown>) {
    await site.app.run((strapi) => {
      strapi.seen = [];
      strapi.note ??= ({ sql }: any) => strapi.seen.push(sql);
      strapi.db.connection.removeListener('query', strapi.note).on('query', strapi.note);
    });
    await ask();
    return (await site.app.run((strapi) => strapi.seen)).filter((sql: string) =>
      /pay_now_(entry|grants)|as .rowId/.test(sql),
    ).length;
  }
  const lists = (size: number) => [
    () => reader(buyer).get(`/posts?sort=title:desc&pagination[pageSize]=${size}`),
    () =>
      graphql(
        `{ posts(sort: "title:desc", pagination: { limit: ${size} }) { body rich sale } }`,
        buyer,
      ),
  ];
  const counts = [];
  for (const ask of [...lists(2), ...lists(25), () => reader(buyer).get('/writers?populate=zone')])
    counts.push(await queriesFor(ask));
  expect(counts).toEqual([2, 2, 2, 2, 0]);
});

test('a lock that names no attribute locks all, and says why in the log, in Health and beside the entry', async () => {
  const typo = await publish(
    { title: 'T', body: 'B', offer: { words: 'W' }, sale: { amount: '1' } },
    'api::typo.typo',
  );
  const shown = async (token?: string) =>
    (await reader(token).get('/typos?populate=offer')).data[0];
  expect(await shown()).toMatchObject({
    title: null,
    body: null,
    offer: null,
    sale: { unlocked: false },
  });
  expect((await buy(typo, buyer)).description).toBe('The typo');
  expect(await shown(buyer)).toMatchObject({ title: 'T', body: 'B', offer: { words: null } });

  const why = '"sale" locks "bdoy", which is none of title, body, offer';
  const { checklist } = (await site.admin.get('/health')).data;
  const { problem } = (await site.admin.get(`/entries/${typo.type}/${typo.documentId}`)).data;
  const { detail } = checklist.find(({ name }: any) => name === 'locks');
  for (const text of [site.app.log, detail, problem]) expect(text).toContain(why);
  expect(detail).toContain('not in a component');
});
