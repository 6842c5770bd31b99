import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

import type { Core } from '@strapi/strapi';

const SOWING_TABLE = `Crop,Sow,Depth in cm,Weeks to harvest
Radish,March to September,1,4
Lettuce,March to August,0.5,8
Dwarf bean,May to July,4,9
Chard,April to July,2,10
Garlic,October to November,5,36
`;

const PACKING_LIST = `Before you plant a balcony

[ ] Ask what weight it may carry
[ ] Note the hours of sun on one clear day
[ ] Pots with holes, and trays beneath them
[ ] Peat-free compost
[ ] A can that you can lift when it is full
`;

/** Oldest first. */
const ARTICLES = [
  {
    title: 'Feeding without a compost heap',
    teaser: 'A pot is used up in six weeks. What to give it after that, and when to stop.',
    body: [
      'Fresh compost feeds a plant for about six weeks. After that, each watering washes out a little more than the roots can find, and the oldest leaves turn pale first.',
      'Feed leafy crops every second week, and fruiting ones weekly from the first flower. Always water before you feed, since a dry root burns.',
      'Stop at the end of summer. Soft new growth is the first to go in a frost.',
    ],
    sale: { tier: 'pro' },
  },
  {
    title: 'Tomatoes in a high wind',
    teaser: 'Above the third floor it is the wind, and not the cold, that takes the crop.',
    body: [
      'Wind dries a pot twice: once through the soil, and again through the leaves. It also rocks the stem, which tears the finest roots.',
      'Grow bush kinds that stay below the railing, in the widest pots that you can find. Tie the pot to the rail, and leave the plant free to move a little.',
      'A mesh screen does better than a solid one, which only sends the gust over the top and down.',
    ],
    sale: { amount: '2.50', currency: 'USD', tier: 'basic' },
  },
  {
    title: 'A year of sowing, on one page',
    teaser: 'What to sow in each month, so that no pot stands empty. With the table to download.',
    body: [
      'A small garden fails by gluts: twelve lettuces in one week, and then none. The cure is to sow little and often.',
      'Keep one tray going at all times. Whenever a pot comes free, something three weeks old is ready to move in, which gains you a whole crop each year.',
      'The table has five crops that forgive a missed week. Pin it up beside the seed tin.',
    ],
    sale: { amount: '4.00', currency: 'USD' },
    file: { name: 'sowing-table.csv', type: 'text/csv', content: SOWING_TABLE },
  },
  {
    title: 'Watering, for people who go away',
    teaser: 'Three ways to keep pots alive for a fortnight, from a length of string to a timer.',
    body: [
      'For a weekend, move everything into the shade and stand the pots close together. They shelter each other, and lose half as much.',
      'For a week, run a cotton cord from a raised bucket into each pot. Try it before you leave, since the cord must be wet from end to end.',
      'For longer, use a timer and a drip line, and ask a neighbour to look in once.',
    ],
    sale: { tier: 'basic' },
  },
  {
    title: 'Start with three pots',
    teaser: 'Mint, chard and radishes will teach you most of what your balcony can do.',
    body: [
      'Mint shows you how often you really water. Chard shows you how much light there is. Radishes show you, within a month, whether you enjoy it.',
      'Give the mint a pot of its own, or it will take the others. Buy nothing else until you have eaten from all three.',
    ],
    sale: null,
  },
];

interface Text {
  name: string;
  type: string;
  content: string;
}

export const CHECKLIST: Text = { name: 'checklist.txt', type: 'text/plain', content: PACKING_LIST };

/** Puts a text into the Media Library, and gives its id. */
export async function upload(strapi: Core.Strapi, { name, type, content }: Text): Promise<number> {
  const folder = mkdtempSync(path.join(tmpdir(), 'pay-now-demo-'));
  const filepath = path.join(folder, name);
  writeFileSync(filepath, content);
  const files = { filepath, originalFilename: name, mimetype: type, size: content.length };
  const [{ id }] = await strapi.service('plugin::upload.upload').upload({ data: {}, files });
  rmSync(folder, { recursive: true });
  return id as number;
}

export async function publishArticles(strapi: Core.Strapi): Promise<void> {
  for (const { file, body, ...article } of ARTICLES) {
    const slug = article.title.toLowerCase().replace(/\W+/g, '-');
    const attachment = file && (await upload(strapi, file));
    const data = { ...article, slug, attachment, body: body.join('\n\n') };
    await strapi.documents('api::article.article').create({ data, status: 'published' });
  }
}
