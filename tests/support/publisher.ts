// A site whose own content is sold and locked, with every kind of attribute and every way to reach one.
import { randomUUID } from 'node:crypto';

import { client } from './http';
import type { Content } from './lived-in';
import { OPEN_SHOP, shopOf } from './shop';
import type { Site, SiteOptions } from './site';

export const POST = 'api::post.post';
export const LOCKED = [
  'body',
  'rich',
  'pageCount',
  'file',
  'gallery',
  'sources',
  'extra',
  'sections',
];

const sale = (locks?: unknown) => ({
  type: 'customField',
  customField: 'plugin::pay-now.sale',
  options: { locks },
});
const relation = (kind: string, name: string, more = {}) => ({
  type: 'relation',
  relation: kind,
  target: `api::${name}.${name}`,
  ...more,
});
const [text, media] = [{ type: 'string' }, { type: 'media', multiple: false }];
const figure = { type: 'component', component: 'parts.figure', repeatable: false };
const zone = { type: 'dynamiczone', components: ['parts.figure', 'parts.pick'] };
const localized = { pluginOptions: { i18n: { localized: true } } };

const CONTENT: Content = {
  'parts.figure': { attributes: { caption: text, image: media } },
  'parts.pick': { attributes: { note: text, post: relation('oneToOne', 'post'), figure } },
  'parts.offer': { attributes: { words: text, sale: sale('words') } },
  [POST]: {
    ...localized,
    options: { draftAndPublish: true },
    attributes: {
      title: { ...text, ...localized },
      body: { type: 'text', required: true, ...localized },
      rich: { type: 'blocks' },
      pageCount: { type: 'integer' },
      ...{ cover: media, file: media, gallery: { type: 'media', multiple: true } },
      sources: relation('manyToMany', 'source', { inversedBy: 'posts' }),
      writer: relation('manyToOne', 'writer', { inversedBy: 'posts' }),
      next: relation('oneToOne', 'post'),
      ...{ intro: figure, extra: figure, sections: zone },
      sale: { ...sale(LOCKED), ...localized },
    },
  },
  'api::source.source': {
    attributes: { name: text, posts: relation('manyToMany', 'post', { mappedBy: 'sources' }) },
  },
  'api::writer.writer': {
    attributes: {
      name: text,
      posts: relation('oneToMany', 'post', { mappedBy: 'writer' }),
      picks: { type: 'component', component: 'parts.pick', repeatable: true },
      zone,
    },
  },
  'api::report.report': {
    kind: 'singleType',
    attributes: { name: text, summary: text, findings: text, sale: sale(' name,findings , ') },
  },
  'api::mug.mug': { attributes: { name: text, sale: sale() } },
  'api::memo.memo': { attributes: { title: text, body: text, sale: sale('body') } },
  'api::typo.typo': {
    attributes: {
      ...{ title: text, body: text, sale: sale('bdoy') },
      offer: { type: 'component', component: 'parts.offer' },
    },
  },
};

export const PUBLISHER: SiteOptions = {
  livedIn: true,
  content: CONTENT,
  stripe: true,
  env: OPEN_SHOP,
};

/** Every role may read all but memos, which take a login. */
async function grantReading(strapi: any) {
  const users = (name: string) => strapi.db.query(`plugin::users-permissions.${name}`);
  const types = Object.keys(strapi.contentTypes).filter((uid) => uid.startsWith('api::'));
  for (const { id: role, type: roleType } of await users('role').findMany())
    for (const type of types.filter((uid) => roleType !== 'public' || !uid.endsWith('memo')))
      for (const action of [`${type}.find`, `${type}.findOne`])
        await users('permission').create({ data: { action, role } });
}

export function publisherOf(site: Site) {
  const shop = shopOf(site);
  const reader = (token?: string) => client(`${site.app.url}/api`, token);
  const documents = (type: string, action: string, params: object) =>
    site.app.run((strapi, input: any) => strapi.documents(input.type)[input.action](input.params), {
      type,
      action,
      params,
    });
  const entryOf = ({ documentId: id, type = POST }: any) => ({ entry: { type, id } });
  const checkout = (entry: object, token?: string, more = {}, headers?: object) =>
    shop.api(token).post('/checkout', { items: [entryOf(entry)], ...more }, headers);

  return {
    shop,
    reader,
    documents,
    entryOf,
    checkout,
    open: () => shop.open().then(() => site.app.run(grantReading)),

    graphql: (query: string, token?: string, variables?: object): Promise<any> =>
      client(site.app.url, token).post('/graphql', { query, variables }),

    async publish(data: object, type = POST, more = {}) {
      const usual = type === POST && { title: 'A post', body: 'The secret', sale: { amount: '5' } };
      const params = { data: { ...usual, ...data }, status: 'published', ...more };
      return { ...(await documents(type, 'create', params)), type };
    },

    /** Through the Media Library, as an editor would. */
    async upload(name = `${randomUUID()}.txt`, content: string | Buffer = `All of ${name}`) {
      const body = new FormData();
      body.append('files', new Blob([content as string], { type: 'text/plain' }), name);
      const headers = { Authorization: `Bearer ${site.admin.token}` };
      const answer = await fetch(`${site.app.url}/upload`, { method: 'POST', body, headers });
      return ((await answer.json()) as any[])[0];
    },

    async buy(entry: object, token?: string, more = {}) {
      const { data, text } = await checkout(entry, token, more);
      if (!data) throw new Error(text);
      await site.comeBack(data);
      return site.read(data);
    },

    read: async ({ documentId }: any, token?: string, query = '') =>
      (await reader(token).get(`/posts/${documentId}?${query}`)).data,

    refund: ({ id }: any, amount?: string) =>
      site.admin.post(`/payments/${id}/refunds`, { amount }),
  };
}
