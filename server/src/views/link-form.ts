import { toDecimal, type Money } from '../../../contracts/money';
import { MAX_ADDRESS_LENGTH, MAX_NAME_LENGTH } from '../../../contracts/people';
import type { ProviderId } from '../../../contracts/plugin';
import type { EntryRef } from '../../../contracts/sale';
import { MAX_QUANTITY } from '../../../contracts/storefront';
import { availableOf, type CatalogProduct } from '../domain/catalog';
import type { Cycle } from '../domain/subscription';
import { EMAIL, fieldsOf, type Attempt } from './form-fields';
import { html, type Html } from './html';
import type { Frame } from './page';
import { sumList, type Sum } from './sums';

export interface Offer extends Frame {
  /** As a checkout names it. */
  item: { price: string } | { entry: EntryRef };
  name: string;
  money: Money;
  /** Set when the buyer chooses the amount, of which `money` is the least. */
  suggestions?: string[];
  /** It is a term or a locked entry, of which one is enough. */
  isAccess: boolean;
  needsShipping: boolean;
  product?: CatalogProduct;
  cycle?: Cycle;
  providers: ProviderId[];
  /** Set when the total depends on the buyer's. */
  countries?: string[];
  takesCode: boolean;
  takesAddress: boolean;
  /** Makes a second press of the button find the same payment. */
  formKey: string;
  /** It is access, and its buyer is not logged in. */
  isClaimedLater: boolean;
  frontendUrl: string | null;
}

export const FIELDS = [
  'name',
  'email',
  'quantity',
  'amount',
  'suggested',
  'country',
  'region',
  'code',
  'billingAddress',
  'shippingAddress',
  'locale',
] as const;
type Name = (typeof FIELDS)[number];
export type Typed = Attempt<Name>['values'];

/** With the country's code after it, so that the answer does not hold for another country. */
export const OTHER_REGION = 'other-';

/** `mark` comes back with the form, and says which total the buyer has seen. */
export type Review = Sum & { mark: string };

export interface Filled extends Attempt<Name> {
  regions: string[];
  review?: Review;
}

function amountFields({ words, money, suggestions = [] }: Offer, filled: Filled): Html {
  const { say } = words;
  const choice = (amount: string) =>
    html`<label
      ><input
        type="radio"
        name="suggested"
        value="${amount}"
        ${amount === filled.values.suggested && html`checked`}
      />${words.money(amount, money.currency)}</label
    >`;
  const label = `${say(suggestions.length ? 'link.amount.own' : 'link.amount')} (${money.currency})`;
  return html`${
    suggestions.length > 0 &&
    html`<fieldset>
      <legend>${say('link.amount.suggested')}</legend>
      ${suggestions.map(choice)}
    </fieldset>`
  }
  ${fieldsOf(filled).input('amount', label, html`inputmode="decimal" autocomplete="off"`)}
  ${money.minor > 0 && html`<p class="soft small">${say('link.amount.least', { amount: money })}</p>`}`;
}

function placeFields({ words, countries = [] }: Offer, filled: Filled): Html {
  const [{ say }, { select }, { regions, values }] = [words, fieldsOf(filled), filled];
  const none = ['', say('link.choose')] as const;
  const { compare } = new Intl.Collator(words.locale);
  const named = countries
    .map((code) => [code, words.country(code)] as const)
    .sort((a, b) => compare(a[1], b[1]));
  const other = [OTHER_REGION + values.country, say('link.region.other')] as const;
  return html`${select('country', say('link.country'), [none, ...named], html`autocomplete="country" required`)}
  ${regions.length > 0 && select('region', say('link.region'), [none, ...regions.map((each) => [each, each] as const), other], html``)}`;
}

/** Where a total has parts, the ways to pay come once the buyer has seen them. */
function buttons({ words, providers, countries, takesCode }: Offer, { review }: Filled): Html {
  const { say } = words;
  if (countries && !review)
    return html`<button name="update" value="1">${say('link.continue')}</button>`;
  const pay =
    review && Number(review.amount) === 0
      ? html`<button name="provider" value="${providers[0]}">${say('link.pay.nothing')}</button>`
      : providers.map(
          (id) => html`<button name="provider" value="${id}">${say(`link.pay.${id}`)}</button>`,
        );
  // It is the form's first button, so Enter in a field shows the total and starts no payment.
  const update =
    (review || takesCode) &&
    html`<button class="quiet" name="update" value="1" formnovalidate>
      ${say('link.update')}
    </button>`;
  const total =
    review &&
    html`<section id="total" role="status">
      <input type="hidden" name="total" value="${review.mark}" />
      ${sumList(review, words)}
      <p class="soft small">${say('link.review')}</p>
    </section>`;
  return html`${update} ${total} ${pay}`;
}

export function linkForm(offer: Offer, filled: Filled): Html {
  const { money, product, providers, countries, suggestions, isAccess, isClaimedLater } = offer;
  const [{ say }, { input, lines }] = [offer.words, fieldsOf(filled)];
  const most = Math.min((product && availableOf(product)) ?? MAX_QUANTITY, MAX_QUANTITY);
  if (most === 0) return html`<p class="bad" role="status">${say('link.soldOut')}</p>`;
  if (providers.length === 0 || countries?.length === 0)
    return html`<p class="bad">${say('link.unavailable')}</p>`;
  const optional = (label: string) =>
    html`${label} <span class="soft">${say('link.optional')}</span>`;
  const problem = filled.errors[''];
  const isFree = filled.review && Number(filled.review.amount) === 0;
  const asksWhereTo =
    offer.needsShipping &&
    !!(isFree || filled.errors.shippingAddress || filled.values.shippingAddress);
  return html`<form method="post">
    ${problem && html`<p class="bad" role="alert">${problem}</p>`}
    <input type="hidden" name="key" value="${offer.formKey}" />
    <input type="hidden" name="unit" value="${toDecimal(money)}" />
    <input type="hidden" name="currency" value="${money.currency}" />
    ${suggestions ? amountFields(offer, filled) : !isAccess && input('quantity', say('link.quantity'), html`type="number" min="1" max="${most}" required`)}
    ${input('name', optional(say('link.name')), html`autocomplete="name" maxlength="${MAX_NAME_LENGTH}"`)}
    ${isClaimedLater ? [input('email', say('link.email'), html`${EMAIL} required`), html`<p class="soft small">${say('link.claimedLater')}</p>`] : input('email', optional(say('link.email')), EMAIL)}
    ${offer.takesAddress && lines('billingAddress', optional(say('link.address')), html`autocomplete="street-address" maxlength="${MAX_ADDRESS_LENGTH}"`)}
    ${asksWhereTo && lines('shippingAddress', say('link.shipTo'), html`autocomplete="street-address" maxlength="${MAX_ADDRESS_LENGTH}"`)}
    ${countries && placeFields(offer, filled)}
    ${(offer.takesCode || !!filled.values.code) && input('code', optional(say('link.code')), html`autocomplete="off" autocapitalize="characters" spellcheck="false"`)}
    <div class="aside" aria-hidden="true">
      <label>${say('link.leaveEmpty')} <input name="_hp" tabindex="-1" autocomplete="off" /></label>
    </div>
    ${buttons(offer, filled)}
  </form>`;
}
