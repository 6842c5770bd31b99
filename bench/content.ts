import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';

import { publisherOf } from '../tests/support/publisher';
import type { Site } from '../tests/support/site';
import { atMost, duel, inTurn, within, type Figure } from './measure';
import { startBenchSite } from './site';

const [SOLD, PLAIN] = ['api::post.post', 'api::note.note'];
const attributes = { title: { type: 'string' }, body: { type: 'text' }, file: { type: 'media' } };
const sale = {
  type: 'customField',
  customField: 'plugin::pay-now.sale',
  options: { locks: 'body, file' },
};
const options = { draftAndPublish: true };

const megabytesOf = (site: Site): Promise<number> =>
  site.app.run(() => process.memoryUsage.rss() / 2 ** 20);

/** Reads more slowly than the disk gives, so that anything which does not wait would pile up. */
const download = (url: string) =>
  new Promise<number>((resolve, reject) =>
    http
      .get(url, async (answer) => {
        let size = 0;
        for await (const chunk of answer) {
          if ((size += chunk.length) % 2 ** 22 < chunk.length)
            await new Promise((go) => setTimeout(go, 20));
        }
        resolve(size);
      })
      .on('error', reject),
  );

/** A logged-in member's list, of which they own five, have ten by their tier, and lack ten. */
export async function content(client: string): Promise<Figure[]> {
  const site = await startBenchSite(client, {
    livedIn: true,
    content: {
      [SOLD]: { options, attributes: { ...attributes, sale } },
      [PLAIN]: { options, attributes },
    },
  });
  try {
    const { shop, open, publish, buy, upload, read } = publisherOf(site);
    await open();
    const [{ token }, file] = [await shop.member(), await upload()];
    await shop.sell({ tier: 'pro', rank: 2 });
    await shop.buy((await shop.sell({ tier: 'basic', rank: 1 }, { months: 1 })).key, token);
    const posts = [];
    for (let n = 0; n < 25; n++) {
      const data = { title: `Number ${n}`, body: 'Some words. '.repeat(200), file: file.id };
      posts.push(
        await publish({ ...data, sale: { amount: '5', tier: n < 15 ? 'pro' : 'basic' } }, SOLD),
      );
      await publish(data, PLAIN);
      if (n < 5) await buy(posts[n], token);
    }
    const list = (name: string) => inTurn(`${site.app.url}/api/${name}`, token);
    const times = await duel(list('posts'), list('notes'), 101);

    fs.truncateSync(path.join(site.app.folder!, 'public', file.url), 2 ** 30);
    const idle = await megabytesOf(site);
    let [peak, isDone] = [idle, false];
    const size = download((await read(posts[0], token, 'populate=file')).file.url).finally(
      () => (isDone = true),
    );
    while (!isDone) peak = Math.max(peak, await megabytesOf(site));
    if ((await size) !== 2 ** 30) throw new Error('The download was cut short.');
    return [
      {
        work: 'A list of 25 locked entries, against the same without the field',
        unit: 'ms',
        ...atMost(1.2, ...times),
      },
      { work: 'Peak memory in a download of 1 GB, against idle', ...within(100, 'MB', peak, idle) },
    ];
  } finally {
    await site.stop();
  }
}
