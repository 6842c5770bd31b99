import { INTERVALS } from '../../../contracts/storefront';
import { editedType } from './edited';

export const PRODUCT = 'plugin::pay-now.product';
export const PRICE = 'plugin::pay-now.price';

export const product = editedType({
  info: { singularName: 'product', pluralName: 'products', displayName: 'Product' },
  mainField: 'name',
  uniqueField: 'slug',
  fields: {
    name: { attribute: { type: 'string', required: true }, label: 'Name' },
    slug: { attribute: { type: 'uid', targetField: 'name' }, label: 'Slug' },
    description: { attribute: { type: 'text' }, label: 'Description' },
    image: {
      attribute: { type: 'media', multiple: false, allowedTypes: ['images'] },
      label: 'Image',
    },
    download: {
      attribute: { type: 'media', multiple: false, private: true },
      label: 'Download',
      description: 'Buyers get it by a link that expires.',
    },
    active: { attribute: { type: 'boolean', default: true }, label: 'On sale' },
    needsShipping: {
      attribute: { type: 'boolean', default: false },
      label: 'Needs shipping',
      description: 'The buyer is asked for an address.',
    },
    taxCategory: {
      attribute: { type: 'string' },
      label: 'Tax category',
      description: 'As in the tax rates. Empty: the general rate.',
    },
    prices: {
      attribute: { type: 'relation', relation: 'oneToMany', target: PRICE, mappedBy: 'product' },
      label: 'Prices',
      mainField: 'key',
    },
    tier: {
      attribute: { type: 'string' },
      label: 'Tier',
      description: 'The access that it gives.',
    },
    rank: {
      attribute: { type: 'integer' },
      label: 'Rank',
      description: 'A higher rank includes lower tiers.',
    },
    seats: { attribute: { type: 'integer' }, label: 'Seats', description: 'People or devices.' },
    stock: { attribute: { type: 'integer' }, label: 'Stock', description: 'Empty: no limit.' },
    reserved: {
      attribute: { type: 'integer', default: 0 },
      label: 'Reserved',
      description: 'Being paid for now.',
      isKept: true,
    },
    sold: { attribute: { type: 'integer', default: 0 }, label: 'Sold from stock', isKept: true },
  },
  list: ['name', 'active', 'prices', 'tier', 'stock'],
  edit: [
    { name: 6, slug: 6 },
    { description: 6, image: 6 },
    { prices: 6, download: 6 },
    { active: 4, needsShipping: 4, taxCategory: 4 },
    { stock: 4, reserved: 4, sold: 4 },
    { tier: 4, rank: 4, seats: 4 },
  ],
});

export const price = editedType({
  info: { singularName: 'price', pluralName: 'prices', displayName: 'Price' },
  mainField: 'key',
  uniqueField: 'key',
  fields: {
    product: {
      attribute: { type: 'relation', relation: 'manyToOne', target: PRODUCT, inversedBy: 'prices' },
      label: 'Product',
      mainField: 'name',
    },
    key: {
      attribute: { type: 'string', required: true },
      label: 'Key',
      description: 'Names it in links and code, like pro-12-months.',
    },
    label: { attribute: { type: 'string' }, label: 'Label', description: 'Shown after the name.' },
    amount: {
      attribute: { type: 'string', required: true },
      label: 'Amount',
      description: 'Like 12.50 or 12,50.',
    },
    currency: {
      attribute: { type: 'string', required: true },
      label: 'Currency',
      description: 'A code, like USD.',
    },
    active: { attribute: { type: 'boolean', default: true }, label: 'On sale' },
    buyerChooses: {
      attribute: { type: 'boolean', default: false },
      label: 'Buyer chooses the amount',
      description: 'The amount above is then the least, and may be 0.',
    },
    suggestions: {
      attribute: { type: 'string' },
      label: 'Suggested amounts',
      description: 'Like 5; 10; 25.',
    },
    months: {
      attribute: { type: 'integer' },
      label: 'Months of access',
      description: 'For a fixed term that is paid once.',
    },
    interval: {
      attribute: { type: 'enumeration', enum: [...INTERVALS] },
      label: 'Interval',
      description: 'For a subscription.',
    },
    intervalCount: {
      attribute: { type: 'integer' },
      label: 'Intervals per charge',
      description: 'Empty: one.',
    },
    trialDays: { attribute: { type: 'integer' }, label: 'Days of free trial' },
  },
  list: ['key', 'product', 'amount', 'currency', 'months', 'interval', 'active'],
  edit: [
    { product: 6, key: 6 },
    { amount: 4, currency: 4, label: 4 },
    { buyerChooses: 6, suggestions: 6 },
    { active: 6, months: 6 },
    { interval: 4, intervalCount: 4, trialDays: 4 },
  ],
});

export const CATALOG_TYPES = { [PRODUCT]: product, [PRICE]: price };
