import type { Core } from '@strapi/strapi';

import { toDecimal } from '../../../contracts/money';
import type { Cart } from '../domain/cart';
import { toItems } from '../domain/present-cart';
import { forbidden } from '../errors';
import { uidOf } from '../host/models';
import { RECORD_TABLES } from '../store/kept-records';

const READS = new Set(['findMany', 'findFirst', 'findOne', 'count']);
const DECIMALS = {
  amount: 'amountMinor',
  capturedAmount: 'capturedMinor',
  refundedAmount: 'refundedMinor',
  fee: 'feeMinor',
  net: 'netMinor',
};

function addDecimals(document: unknown): void {
  if (!(document instanceof Object)) return;
  const payment = document as Record<string, unknown>;
  const { currency } = payment;
  if (typeof currency !== 'string') return;
  if ('cart' in payment) payment.items = toItems(payment.cart as Cart | null, currency);
  for (const [name, source] of Object.entries(DECIMALS)) {
    const minor = payment[source];
    if (minor === undefined) continue;
    payment[name] = minor === null ? null : toDecimal({ minor: Number(minor), currency });
  }
}

/** The Document Service reads the plugin's records, amounts as decimals too, and changes none. */
export function protectRecords(strapi: Core.Strapi): void {
  strapi.documents.use(async ({ uid, action }, next) => {
    if (!RECORD_TABLES.has(uid)) return next();
    if (!READS.has(action)) {
      throw forbidden(`${uid} is changed only by the Pay Now plugin.`);
    }
    const result = await next();
    if (uid === uidOf('payment') || uid === uidOf('movement')) [result].flat().forEach(addDecimals);
    return result;
  });
}
