import { once } from 'node:events';
import http from 'node:http';

import { request } from '../support/http';
import { inhabitants } from '../support/lived-in';
import { accountLinkIn, mailIn } from '../support/mail';
import { POST, PUBLISHER, publisherOf } from '../support/publisher';
import { useSite } from '../support/use-site';
import { eventually } from '../support/wait';

const DAY = 86_400_000;
const site = useSite({ ...PUBLISHER, config: { sendReceipts: true } });
const { shop, publish, upload, buy, read, refund, reader, graphql, documents, open } =
  publisherOf(site);
const linksIn = (text: string) => text.match(/http[^\s"]+\/download\/[\w.-]+/g) ?? [];
const statusOf = async (url: string) => (await request(url)).status;
beforeAll(open);

/** What `look` gives while the site's clock is ahead. */
async function later<Result>(ms: number, look: () => Promise<Result>) {
  await site.app.run((strapi, ahead) => {
    const now = (strapi.now = Date.now);
    Date.now = () => now() + ahead;
  }, ms);
  return look().finally(() => site.app.run((strapi) => void (Date.now = strapi.now)));
}

async function bought(name?: string, content = '0123456789') {
  const [file, user] = [await upload(name, content), await shop.member()];
  const post = await publish({ file: file.id });
  const payment = await buy(post, user.token);
  const shown = (await read(post, user.token, 'populate=file')).file;
  return { file, user, post, payment, shown, url: shown.url as string };
}

test('a buyer gets a link that serves the file as an attachment, and never its address', async () => {
  const { file, shown, url } = await bought('Zoë’s notes; final.txt');
  expect(shown).toMatchObject({
    name: file.name,
    mime: 'text/plain',
    expiresAt: expect.any(String),
  });
  const { text, headers } = await request(url);
  expect([text, Object.fromEntries(headers)]).toMatchObject([
    '0123456789',
    {
      ...{ 'content-length': '10', 'accept-ranges': 'bytes', 'x-content-type-options': 'nosniff' },
      'cache-control': expect.stringContaining('no-store'),
      'content-disposition': expect.stringMatching(
        /^attachment;.*Zo%C3%AB%E2%80%99s%20notes%3B%20final\.txt/,
      ),
    },
  ]);
  const ticket = Buffer.from(url.split('/').at(-1)!.split('.')[0], 'base64url');
  expect(JSON.stringify([shown, [...headers], ticket.toString()])).not.toContain(file.hash);
  expect(site.app.log).not.toContain(url.split('/').at(-1));
});

describe.each(['on the disk', 'in a private bucket'])('a file %s', (where) => {
  const TEXT = '0123456789';
  let url: string;
  let file: any;
  let isBroken = false;
  const bucket = http.createServer(({ url: path, headers }, answer) => {
    if (isBroken || !path!.endsWith('?signed')) return void answer.writeHead(403).end(`No ${path}`);
    const [, from, to] =
      /^bytes=(\d*)-(\d*)$/.exec(headers['if-range'] ? '' : (headers.range ?? '')) ?? [];
    if (from === undefined)
      return void answer.writeHead(200, { 'Content-Length': 10, 'X-Key': path }).end(TEXT);
    const [start, end] = from ? [Number(from), Number(to || 9)] : [10 - Number(to), 9];
    if (start > 9) return void answer.writeHead(416, { 'Content-Range': 'bytes */10' }).end(path);
    answer
      .writeHead(206, { 'Content-Range': `bytes ${start}-${end}/10` })
      .end(TEXT.slice(start, end + 1));
  });
  afterAll(() => void bucket.close());

  beforeAll(async () => {
    ({ url, file } = await bought());
    if (where === 'on the disk') return;
    await once(bucket.listen(0, '127.0.0.1'), 'listening');
    const data = {
      provider: 'bucket',
      url: `http://127.0.0.1:${(bucket.address() as any).port}/${file.hash}`,
    };
    await site.app.run(
      (strapi, input: any) => {
        strapi.config.set('plugin::upload.provider', 'bucket');
        Object.assign(strapi.plugin('upload').provider, {
          isPrivate: () => true,
          getSignedUrl: (each: any) => ({ url: `${each.url}?signed` }),
        });
        return strapi.db.query('plugin::upload.file').update(input);
      },
      { where: { id: file.id }, data },
    );
  });
  afterAll(() =>
    site.app.run((strapi) => void strapi.config.set('plugin::upload.provider', 'local')),
  );

  test.each([
    [{}, 200, TEXT, null],
    [{ Range: 'bytes=2-4' }, 206, '234', 'bytes 2-4/10'],
    [{ Range: 'bytes=7-' }, 206, '789', 'bytes 7-9/10'],
    [{ Range: 'bytes=-2' }, 206, '89', 'bytes 8-9/10'],
    [{ Range: 'bytes=10-' }, 416, expect.any(String), 'bytes */10'],
    [{ Range: 'bytes=0-1,5-6' }, 200, TEXT, null],
    [{ Range: 'lines=1' }, 200, TEXT, null],
    [{ Range: 'bytes=2-4', 'If-Range': '"older"' }, 200, TEXT, null],
  ])('answers %j with %i', async (headers, ...expected) => {
    const answer = await request(url, { headers });
    expect([answer.status, answer.text, answer.headers.get('content-range')]).toEqual(expected);
    expect(answer.text + JSON.stringify([...answer.headers])).not.toContain(file.hash);
  });

  test('answers HEAD with its length', async () => {
    expect((await request(url, { method: 'HEAD' })).headers.get('content-length')).toBe('10');
  });

  test('that cannot be read gives a 502 without its address', async () => {
    isBroken = true;
    await site.app.run(
      (strapi, name) => require('node:fs').rmSync(`${strapi.dirs.static.public}${name}`),
      file.url,
    );
    const { status, text } = await request(url);
    expect([status, text.includes(file.hash)]).toEqual([502, false]);
  });
});

test('a link ends with its hour, a refund, another file and its user, and cannot be altered', async () => {
  const [{ url, payment }, replaced, deleted] = [await bought(), await bought(), await bought()];
  const [text, signature] = url.split('/').at(-1)!.split('.');
  const ticket = { ...JSON.parse(Buffer.from(text, 'base64url').toString()), until: 9e12 };
  const forged = url.replace(text, Buffer.from(JSON.stringify(ticket)).toString('base64url'));
  for (const wrong of [
    forged,
    url.slice(0, -1),
    url.replace(`.${signature}`, ''),
    `${url.slice(0, -2)}é`,
  ])
    expect(await statusOf(wrong)).toBe(404);
  expect([
    await later(3_500_000, () => statusOf(url)),
    await later(3_600_000, () => statusOf(url)),
  ]).toEqual([200, 410]);

  await refund(payment);
  await documents(POST, 'update', {
    documentId: replaced.post.documentId,
    status: 'published',
    data: { file: null },
  });
  await documents('plugin::users-permissions.user', 'delete', { documentId: deleted.user.id });
  expect(await Promise.all([url, replaced.url, deleted.url].map(statusOf))).toEqual([
    410, 410, 410,
  ]);
  expect((await request(url, { headers: { Accept: 'text/html' } })).text).toMatch(
    /<h1>No download.*no longer have access/s,
  );
});

test.each(['an entry', 'a product'])(
  'a guest gets the file of %s in the answer, the result page, the receipt and the account page',
  async (what) => {
    const [file, email] = [await upload(), `${what.replace(' ', '-')}@example.com`];
    const customer = { email };
    const payment = await (what === 'an entry'
      ? buy(
          await publish({ sections: [{ __component: 'parts.pick', figure: { image: file.id } }] }),
          undefined,
          { customer },
        )
      : shop.buy((await shop.sell({ download: file.id })).key, undefined, { customer }));
    await site.idle();
    await shop.api().post('/account/link', { email });
    const [receipt, link] = await eventually(async () =>
      mailIn(site.folder, email).slice(0, 2).concat(mailIn(site.folder, email)[1].to),
    );
    const byId = async () => (await shop.api().get(`/payments/${payment.id}`)).text;
    const pages = async () => [
      await byId(),
      (await shop.api().get(`/result/${payment.id}`)).text,
      (await request(accountLinkIn(link).url)).text,
    ];
    const texts = [receipt.text, receipt.html, ...(await pages())];
    const urls = texts.flatMap(linksIn);
    expect(await Promise.all(urls.map(async (url) => (await request(url)).text))).toEqual(
      Array(5).fill(`All of ${file.name}`),
    );
    expect(texts.join() + (await shop.api().get('/products')).text).not.toContain(file.hash);
    expect(
      await later(6 * DAY, async () => [await statusOf(urls[0]), linksIn(await byId())]),
    ).toEqual([200, []]);

    await refund(payment);
    expect([await statusOf(urls[0]), (await pages()).flatMap(linksIn)]).toEqual([410, []]);
  },
);

test("a user's payment gives its files to that user alone, once it is paid and while its term lasts", async () => {
  const [{ token }, other] = [await shop.member(), await shop.member()];
  const { key } = await shop.sell({ download: (await upload()).id }, { months: 1 });
  const { data } = await shop.checkout(key, {}, token);
  const counted = async (path: string, as?: string) =>
    linksIn((await shop.api(as).get(path)).text).length;
  const path = `/payments/${data.id}`;
  expect(await counted(path, token)).toBe(0);
  site.choose(data);
  expect((await shop.api(token).post(`${path}/confirm`)).data.downloads).toHaveLength(1);
  expect([
    await counted(path),
    await counted(path, other.token),
    await counted('/me/payments', token),
  ]).toEqual([0, 0, 1]);
  expect(await later(32 * DAY, () => counted('/me/payments', token))).toBe(0);
});

describe("a product's file", () => {
  const filesOf = async (token: string) =>
    linksIn((await shop.api(token).get('/me/payments')).text);
  const PRODUCT = 'plugin::pay-now.product';

  test('stays with its member when its slug goes to another product', async () => {
    const { token } = await shop.member();
    const { key } = await shop.sell(
      { slug: 'yearbook', download: (await upload()).id },
      { months: 12 },
    );
    await shop.buy(key, token);
    const { documentId } = await documents(PRODUCT, 'findFirst', { filters: { slug: 'yearbook' } });
    await documents(PRODUCT, 'update', { documentId, data: { slug: 'yearbook-old' } });
    await shop.sell({ slug: 'yearbook' });
    expect(await statusOf((await filesOf(token))[0])).toBe(200);
  });

  test('is kept for good when one cart has it for a month and for good', async () => {
    const { token } = await shop.member();
    const { key } = await shop.sell({ slug: 'both', download: (await upload()).id }, { months: 1 });
    const { documentId } = await documents(PRODUCT, 'findFirst', { filters: { slug: 'both' } });
    const data = { key: 'for-good', amount: '9', currency: 'USD', product: documentId };
    await documents('plugin::pay-now.price', 'create', { data });
    const items = [{ price: key }, { price: data.key }];
    await site.comeBack((await shop.api(token).post('/checkout', { items })).data);
    expect(await later(32 * DAY, () => filesOf(token))).toHaveLength(1);
  });

  test("lasts for a guest's term", async () => {
    const { key } = await shop.sell({ download: (await upload()).id }, { months: 1 });
    const payment = await shop.buy(key);
    const [url] = linksIn((await shop.api().get(`/payments/${payment.id}`)).text);
    const statusAfter = (days: number) =>
      site
        .edit('payment', payment.id, { paidAt: new Date(Date.now() - days * DAY) })
        .then(() => statusOf(url));
    expect([await statusAfter(27), await statusAfter(32)]).toEqual([200, 410]);
  });
});

test.each([
  [{ name: 'Learn Node.js' }, 'Learn Node.js.txt'],
  [{ name: 'Guide.v2' }, 'Guide.v2.txt'],
  [{ name: 'Edition 1.2' }, 'Edition 1.2.txt'],
  [{ name: 'notes.text' }, 'notes.text'],
  [{ name: 'Q1/Q2 report.txt' }, 'Q1-Q2 report.txt'],
  // The file has been replaced, which leaves the old `ext`.
  [{ name: 'book.pdf', mime: 'application/pdf' }, 'book.pdf'],
  [{ name: 'book.7z', mime: 'application/x-7z-compressed' }, 'book.7z'],
  [{ name: 'book.zip', mime: 'application/x-zip-compressed' }, 'book.zip'],
])('a text file that is changed to %j is saved as %j', async (data, saved) => {
  const { file, url } = await bought();
  await documents('plugin::upload.file', 'update', { documentId: file.documentId, data });
  const { status, headers } = await request(url, { headers: { Range: 'bytes=-20' } });
  expect([status, headers.get('content-disposition')]).toEqual([
    200,
    `attachment; filename="${saved}"`,
  ]);
});

test("the Media Library's API leaves paid files out, and keeps the others", async () => {
  const [paid, sold, free] = [
    await upload('paid.txt'),
    await upload('sold.txt'),
    await upload('free.txt'),
  ];
  await publish({ extra: { image: paid.id }, intro: { image: free.id } });
  await shop.sell({ download: sold.id });
  const { token } = (await inhabitants(site)).fullAccess;
  const texts = [
    ...['', '?filters[name][$endsWith]=.txt'].map((query) =>
      reader(token).get(`/upload/files${query}`),
    ),
    graphql('{ uploadFiles(pagination: { limit: 100 }) { name url } }', token),
  ];
  for (const { text } of await Promise.all(texts))
    expect([paid, sold, free].map(({ hash }) => text.includes(hash))).toEqual([false, false, true]);
  for (const { id, documentId, hash } of [paid, sold]) {
    const one = await graphql(`{ uploadFile(documentId: "${documentId}") { url } }`, token);
    const changed = await graphql(
      `mutation { updateUploadFile(id: ${id}, info: {}) { url } }`,
      token,
    );
    expect(changed.data).toEqual({ updateUploadFile: { url: '' } });
    expect(
      one.text + changed.text + (await reader(token).get(`/upload/files/${id}`)).text,
    ).not.toContain(hash);
  }
});

test('a file of an unknown type keeps its ending under a name that seems to have one', async () => {
  const { file, url } = await bought('book.azw3');
  const data = { name: 'Learn Node.js', mime: 'application/octet-stream' };
  await documents('plugin::upload.file', 'update', { documentId: file.documentId, data });
  expect((await request(url)).headers.get('content-disposition')).toContain('Node.js.azw3"');
});
