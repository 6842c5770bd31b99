import { createHash } from 'node:crypto';

import type { Environment } from '../../../contracts/plugin';
import { html, Html } from './html';

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif;
  --page: #f6f6f9; --card: #fff; --text: #212134; --soft: #5d5d7d; --edge: #8e8ea9;
  --accent: #4945ff; --good: #2f6846; --bad: #b72b1a }
@media (prefers-color-scheme: dark) { :root {
  --page: #181826; --card: #212134; --text: #fff; --soft: #b9b9cd; --edge: #7b7b9a;
  --good: #7fd39a; --bad: #ff9a90 } }
* { box-sizing: border-box }
body { margin: 0; padding: 1rem; background: var(--page); color: var(--text) }
main { max-width: 26rem; margin: 6vh auto; padding: 1.75rem; border-radius: .75rem;
  background: var(--card); box-shadow: 0 2px 16px #0000001a; overflow-wrap: anywhere }
h1 { margin: 0 0 .25rem; font-size: 1.4rem; line-height: 1.25 }
main.wide { max-width: 38rem }
h2 { margin: 1.75rem 0 .25rem; font-size: 1.1rem }
h3 { margin: 0; font-size: 1rem }
p { margin: .5rem 0 }
ul { margin: 0; padding: 0; list-style: none }
li { padding: .75rem 0; border-top: 1px solid #8e8ea955 }
li p { margin: .15rem 0 }
.row { display: flex; flex-wrap: wrap; justify-content: space-between; gap: .25rem 1rem }
.actions { display: flex; flex-wrap: wrap; gap: .5rem; margin-top: .6rem }
.actions button, .actions .button { width: auto; margin: 0; padding: .5rem .9rem }
button.quiet { background: none; color: inherit; box-shadow: inset 0 0 0 1px var(--edge) }
.note { margin: 1rem 0; padding: .5rem 1rem; border-left: 4px solid var(--accent);
  background: var(--page) }
.note h2 { margin-top: .5rem }
code { user-select: all }
a { color: inherit }
img { display: block; width: 100%; height: auto; max-height: 16rem; margin: 0 0 1rem;
  object-fit: contain }
.soft { color: var(--soft); white-space: pre-line }
.small { font-size: .85rem }
.amount { margin: 0; font-size: 2rem; font-weight: 700 }
.test { margin: 0 0 1rem; padding: .35rem .75rem; border-radius: .4rem; background: #fae7b9;
  color: #5c3a00; font-size: .85rem }
.good { color: var(--good) }
.bad { color: var(--bad) }
label { display: block; margin-top: 1rem; font-size: .9rem; font-weight: 600 }
label span { font-weight: 400 }
input { display: block; width: 100%; margin-top: .25rem; padding: .65rem .75rem; font-size: 1rem;
  border: 1px solid var(--edge); border-radius: .4rem; background: transparent; color: inherit }
button, .button { display: block; width: 100%; margin-top: 1.25rem; padding: .8rem; border: 0;
  border-radius: .4rem; background: var(--accent); color: #fff; font: inherit; font-weight: 600;
  text-align: center; text-decoration: none; cursor: pointer }
button + button { margin-top: .6rem }
:focus-visible { outline: 2px solid #7b79ff; outline-offset: 2px }
.aside { position: absolute; left: -200vw }`;

/**
 * In place of Strapi's policy, whose `form-action 'self'` also forbids the redirect to the provider
 * that follows the form. These pages run no script and load nothing but a product's image.
 */
const POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`,
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

export function pagePolicy(imageUrl?: string): string {
  const origin = imageUrl ? new URL(imageUrl).origin : '';
  // A host name may hold a semicolon, which would begin another directive.
  const source = /^https?:\/\/[\w.:-]+$/.test(origin) ? ` ${origin}` : '';
  return `${POLICY}; img-src data:${source}`;
}

export interface Frame {
  brandName?: string | null;
  environment?: Environment;
  /** Reload after this many seconds. */
  refresh?: number;
  isWide?: boolean;
}

const style = new Html(`<style>${STYLE}</style>`);

export const page = (
  title: string,
  { brandName, environment, refresh, isWide }: Frame,
  content: Html,
) =>
  html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        ${refresh && html`<meta http-equiv="refresh" content="${refresh}" />`}
        <link rel="icon" href="data:," />
        <title>${[title, brandName].filter(Boolean).join(' – ')}</title>
        ${style}
      </head>
      <body>
        <main ${isWide && html`class="wide"`}>
          ${environment === 'sandbox' && html`<p class="test">Test mode: no real money moves.</p>`}
          ${brandName && html`<p class="soft small">${brandName}</p>`} ${content}
        </main>
      </body>
    </html>`.text;

export const messagePage = (title: string, message: string): string =>
  page(
    title,
    {},
    html`<h1>${title}</h1>
      <p>${message}</p>`,
  );
