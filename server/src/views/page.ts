import { createHash } from 'node:crypto';

import type { Environment } from '../../../contracts/plugin';
import type { ProductImage } from '../../../contracts/storefront';
import type { Key } from '../languages/en';
import type { Words } from '../languages/words';
import { html, Html } from './html';
import { STYLE } from './style';

export interface Frame {
  words: Words;
  brandName: string | null;
  /** `#rrggbb` */
  brandColor: string | null;
  logoUrl: string | null;
  environment?: Environment;
}

/** With the Content-Security-Policy that it needs. */
export interface Page {
  markup: string;
  policy: string;
}

interface Layout {
  /** Reload after this many seconds. */
  refresh?: number;
  isWide?: boolean;
  image?: ProductImage;
}

/** The text on a button is white or black, whichever stands out more from the site's colour. */
function styleFor(colour: string | null): string {
  if (!colour || !/^#[\da-f]{6}$/.test(colour)) return STYLE;
  const luminance = [0.2126, 0.7152, 0.0722].reduce((all, weight, index) => {
    const value = parseInt(colour.slice(1 + 2 * index, 3 + 2 * index), 16) / 255;
    return all + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  }, 0);
  // A colour near the card's, in light or in dark, would leave the button without a shape.
  const edge =
    luminance < 0.06 || luminance > 0.6
      ? '\nbutton, .button { box-shadow: inset 0 0 0 1px var(--edge) }'
      : '';
  return `${STYLE}\n:root { --accent: ${colour}; --on-accent: ${luminance > 0.179 ? '#000' : '#fff'} }${edge}`;
}

/**
 * In place of Strapi's policy, whose `form-action 'self'` also forbids the redirect to the provider
 * that follows the form. These pages run no script and load nothing but a logo and a product's image.
 */
function policyFor(style: string, images: (string | null | undefined)[]): string {
  const origins = images
    .flatMap((url) => (url && URL.canParse(url) ? new URL(url).origin : []))
    // A host name may hold a semicolon, which would begin another directive.
    .filter((origin) => /^https?:\/\/[\w.:-]+$/.test(origin));
  return [
    "default-src 'none'",
    `style-src 'sha256-${createHash('sha256').update(style).digest('base64')}'`,
    "base-uri 'none'",
    "frame-ancestors 'none'",
    ['img-src data:', ...new Set(origins)].join(' '),
  ].join('; ');
}

const picture = ({ url, alternativeText, width, height }: ProductImage): Html =>
  html`<img
    src="${url}"
    alt="${alternativeText}"
    ${width && height && html`width="${width}" height="${height}"`}
  />`;

export function page(title: string, frame: Frame & Layout, content: Html): Page {
  const { words, brandName, logoUrl, environment, refresh, isWide, image } = frame;
  const style = styleFor(frame.brandColor);
  const brand = logoUrl
    ? html`<img class="logo" src="${logoUrl}" alt="${brandName}" />`
    : brandName && html`<p class="soft small">${brandName}</p>`;
  const markup = html`<!doctype html>
    <html lang="${words.locale}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        ${refresh && html`<meta http-equiv="refresh" content="${refresh}" />`}
        <link rel="icon" href="data:," />
        <title>${[title, brandName].filter(Boolean).join(' – ')}</title>
        ${new Html(`<style>${style}</style>`)}
      </head>
      <body>
        <main ${isWide && html`class="wide"`}>
          ${environment === 'sandbox' && html`<p class="test">${words.say('page.test')}</p>`}
          ${brand} ${image && picture(image)} ${content}
        </main>
      </body>
    </html>`;
  return { markup: markup.text, policy: policyFor(style, [logoUrl, image?.url]) };
}

export const messagePage = (
  frame: Frame,
  title: Key,
  message: string,
  accountUrl?: string | null,
): Page =>
  page(
    frame.words.say(title),
    { ...frame, environment: undefined },
    html`<h1>${frame.words.say(title)}</h1>
      <p>${message}</p>
      ${accountUrl && html`<p><a href="${accountUrl}">${frame.words.say('mail.account')}</a></p>`}`,
  );
