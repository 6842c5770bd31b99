import { toDecimal, type Money } from '../../../contracts/money';
import { MAX_NAME_LENGTH } from '../../../contracts/people';
import type { ProviderId } from '../../../contracts/plugin';
import type { EntryRef } from '../../../contracts/sale';
import { MAX_QUANTITY, type ProductImage } from '../../../contracts/storefront';
import { availableOf, type CatalogProduct } from '../domain/catalog';
import type { Cycle } from '../domain/subscription';
import { html, showCycle, showMoney, type Html } from './html';
import { page, type Frame } from './page';

export interface Offer extends Frame {
  /** As a checkout names it. */
  item: { price: string } | { entry: EntryRef };
  name: string;
  money: Money;
  /** It is a term or a locked entry, of which one is enough. */
  isAccess: boolean;
  product?: CatalogProduct;
  cycle?: Cycle;
  image?: ProductImage;
  providers: { id: ProviderId; action: string }[];
  /** Makes a second press of the button find the same payment. */
  formKey: string;
  /** It is access, and its buyer is not logged in. */
  isClaimedLater: boolean;
  frontendUrl: string | null;
}

/** What the visitor typed, and what was wrong with it. `errors['']` is about the whole form. */
export interface Attempt {
  values: Partial<Record<'name' | 'email' | 'quantity', string>>;
  errors: Partial<Record<string, string>>;
}

export const EMAIL = html`inputmode="email" autocomplete="email" autocapitalize="off"`;

export function field(
  name: keyof Attempt['values'],
  label: Html,
  kind: Html,
  attempt: Attempt,
): Html {
  const error = attempt.errors[name];
  const invalid = error && html`aria-invalid="true" aria-describedby="${name}-error"`;
  return html`<label
      >${label}<input name="${name}" value="${attempt.values[name]}" ${kind} ${invalid}
    /></label>
    ${error && html`<p class="bad small" id="${name}-error" role="alert">${error}</p>`}`;
}

const needsLogin = ({ frontendUrl }: Offer): Html =>
  html`<p role="status">
      This is a subscription, so it needs a login. Log in on our site to subscribe.
    </p>
    ${frontendUrl && html`<a class="button" href="${frontendUrl}">Go to the site</a>`}`;

const CLAIMED_LATER = html`<p class="soft small">
  Once you have paid, we mail you a link. With it, you add this purchase to your account on our
  site.
</p>`;

function form(offer: Offer, attempt: Attempt): Html {
  const { money, product, providers, formKey, isAccess, isClaimedLater } = offer;
  const most = Math.min((product && availableOf(product)) ?? MAX_QUANTITY, MAX_QUANTITY);
  if (most === 0) return html`<p class="bad" role="status">This is sold out.</p>`;
  if (providers.length === 0) return html`<p class="bad">Payments are not available just now.</p>`;
  const optional = html`<span class="soft">(optional)</span>`;
  const problem = attempt.errors[''];
  return html`<form method="post">
    ${problem && html`<p class="bad" role="alert">${problem}</p>`}
    <input type="hidden" name="key" value="${formKey}" />
    <input type="hidden" name="unit" value="${toDecimal(money)}" />
    <input type="hidden" name="currency" value="${money.currency}" />
    ${!isAccess && field('quantity', html`Quantity`, html`type="number" min="1" max="${most}" required`, attempt)}
    ${field('name', html`Name ${optional}`, html`autocomplete="name" maxlength="${MAX_NAME_LENGTH}"`, attempt)}
    ${isClaimedLater ? [field('email', html`E-mail`, html`${EMAIL} required`, attempt), CLAIMED_LATER] : field('email', html`E-mail ${optional}`, EMAIL, attempt)}
    <div class="aside" aria-hidden="true">
      <label>Leave this empty <input name="_hp" tabindex="-1" autocomplete="off" /></label>
    </div>
    ${providers.map(({ id, action }) => html`<button name="provider" value="${id}">${action}</button>`)}
  </form>`;
}

const picture = ({ url, alternativeText, width, height }: ProductImage): Html =>
  html`<img
    src="${url}"
    alt="${alternativeText}"
    ${width && height && html`width="${width}" height="${height}"`}
  />`;

export function linkPage(
  offer: Offer,
  attempt: Attempt = { values: { quantity: '1' }, errors: {} },
) {
  const { name, money, product, cycle } = offer;
  return page(
    name,
    offer,
    html`${offer.image && picture(offer.image)}
      <h1>${name}</h1>
      <p class="amount">${showMoney(toDecimal(money), money.currency)}</p>
      ${cycle && html`<p class="soft">${showCycle(cycle.interval, cycle.intervalCount)}</p>`}
      ${product?.seats && html`<p class="soft">${product.seats} ${product.seats > 1 ? 'seats' : 'seat'}</p>`}
      ${product?.description && html`<p class="soft">${product.description}</p>`}
      ${cycle ? needsLogin(offer) : form(offer, attempt)}`,
  );
}
