import { toDecimal } from '../../../contracts/money';
import type { ProductImage } from '../../../contracts/storefront';
import { html, type Html } from './html';
import { linkForm, type Filled, type Offer } from './link-form';
import { page, type Page } from './page';

const needsLogin = ({ frontendUrl, words: { say } }: Offer): Html =>
  html`<p role="status">${say('link.needsLogin')}</p>
    ${frontendUrl && html`<a class="button" href="${frontendUrl}">${say('link.toSite')}</a>`}`;

export function linkPage(offer: Offer, filled: Filled, image?: ProductImage): Page {
  const { name, money, product, cycle, suggestions, words } = offer;
  const seats = product?.seats;
  return page(
    name,
    { ...offer, image },
    html`<h1>${name}</h1>
      ${!suggestions && html`<p class="amount">${words.money(toDecimal(money), money.currency)}</p>`}
      ${cycle && html`<p class="soft">${words.cycle(cycle.interval, cycle.intervalCount)}</p>`}
      ${seats && html`<p class="soft">${words.say(seats > 1 ? 'link.seats' : 'link.seat', { count: seats })}</p>`}
      ${product?.description && html`<p class="soft">${product.description}</p>`}
      ${cycle ? needsLogin(offer) : linkForm(offer, filled)}`,
  );
}
