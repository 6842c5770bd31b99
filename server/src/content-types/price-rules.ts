import { DURATIONS } from '../../../contracts/totals';
import { PRODUCT } from './catalog';
import { editedType } from './edited';

export const DISCOUNT = 'plugin::pay-now.discount';
export const TAX_RATE = 'plugin::pay-now.tax-rate';
export const SHIPPING_RATE = 'plugin::pay-now.shipping-rate';

const text = (label: string, description?: string, required = false) => ({
  attribute: { type: 'string', ...(required && { required }) },
  ...{ label, description },
});

export const discount = editedType({
  info: { singularName: 'discount', pluralName: 'discounts', displayName: 'Discount code' },
  mainField: 'code',
  uniqueField: 'code',
  isRelatable: false,
  fields: {
    code: text('Code', 'What a buyer types. Case and spaces do not matter.', true),
    active: { attribute: { type: 'boolean', default: true }, label: 'Active' },
    percentOff: text('Percent off', 'Like 10 or 12.5.'),
    amountOff: text('Or an amount off', 'Like 5.00.'),
    currency: text('Currency', 'Of the amount.'),
    products: {
      attribute: { type: 'relation', relation: 'oneToMany', target: PRODUCT },
      label: 'Products',
      description: 'Empty: everything.',
      mainField: 'name',
    },
    // Set on saving. Without it, a code whose products have gone would be for all others.
    isForSome: {
      attribute: { type: 'boolean', private: true, visible: false, writable: false },
      label: 'For some products',
      isKept: true,
    },
    duration: {
      attribute: { type: 'enumeration', enum: [...DURATIONS], default: 'once' },
      label: 'On a subscription',
      description: 'Once covers the first charge, and forever all of them.',
    },
    startsAt: { attribute: { type: 'datetime' }, label: 'Starts' },
    endsAt: { attribute: { type: 'datetime' }, label: 'Ends' },
    maxUses: {
      attribute: { type: 'integer' },
      label: 'Number of uses',
      description: 'Empty: no limit.',
    },
    oncePerCustomer: {
      attribute: { type: 'boolean', default: false },
      label: 'Once for each customer',
      description: 'Known by their login, or their e-mail address.',
    },
  },
  list: ['code', 'percentOff', 'amountOff', 'currency', 'endsAt', 'active'],
  edit: [
    { code: 6, active: 6 },
    { percentOff: 4, amountOff: 4, currency: 4 },
    { products: 6, duration: 6 },
    { startsAt: 6, endsAt: 6 },
    { maxUses: 6, oncePerCustomer: 6 },
  ],
});

export const taxRate = editedType({
  info: { singularName: 'tax-rate', pluralName: 'tax-rates', displayName: 'Tax rate' },
  mainField: 'country',
  isRelatable: false,
  fields: {
    country: text('Country', 'Like DE or Germany.', true),
    region: text('Region', 'Like ON. Empty: the whole country.'),
    category: text('Category', "A product's tax category. Empty: all others."),
    name: text('Name', 'On receipts, like VAT.'),
    percent: text('Percent', 'Like 19 or 5.5.', true),
  },
  list: ['country', 'region', 'category', 'name', 'percent'],
  edit: [
    { country: 4, region: 4, category: 4 },
    { percent: 4, name: 4 },
  ],
});

export const shippingRate = editedType({
  info: {
    singularName: 'shipping-rate',
    pluralName: 'shipping-rates',
    displayName: 'Shipping rate',
  },
  mainField: 'countries',
  isRelatable: false,
  fields: {
    countries: {
      attribute: { type: 'text', required: true },
      label: 'Countries',
      description: 'Like DE, AT, CH. A * stands for all that no other rate names.',
    },
    amount: text('Amount', 'For each order. It may be 0.', true),
    currency: text('Currency', 'Of the orders that it is for.', true),
    freeAbove: text('Free from', 'An order of at least this, after its discount.'),
  },
  list: ['countries', 'amount', 'currency', 'freeAbove'],
  edit: [{ countries: 12 }, { amount: 4, currency: 4, freeAbove: 4 }],
});

export const RULE_TYPES = {
  [DISCOUNT]: discount,
  [TAX_RATE]: taxRate,
  [SHIPPING_RATE]: shippingRate,
};
