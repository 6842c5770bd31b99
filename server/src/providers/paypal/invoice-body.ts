import type { Discount, InvoiceDraft } from '../../domain/invoice';
import { toWire } from './order-body';

/** In the private memo, so that this site knows its own invoices and other sites leave them alone. */
export const MEMO_PREFIX = 'pay-now:';

type Party = NonNullable<InvoiceDraft['shipTo']>;

const given = (text: string | null | undefined) => text ?? undefined;

function party({ name, businessName, address }: Party) {
  // PayPal shows the two parts with a space between, so where the name is cut does not matter.
  const [, first, last] = /^(.*) (\S+)$/.exec(name ?? '') ?? [];
  return {
    business_name: given(businessName),
    name: name ? { given_name: first ?? name, surname: last } : undefined,
    address: address?.country
      ? {
          address_line_1: given(address.line1),
          address_line_2: given(address.line2),
          admin_area_2: given(address.city),
          admin_area_1: given(address.region),
          postal_code: given(address.postalCode),
          country_code: address.country,
        }
      : undefined,
  };
}

function discount(off: Discount | null) {
  if (!off) return undefined;
  return 'percent' in off ? off : { amount: toWire(off.amount) };
}

export function invoiceBody(draft: InvoiceDraft, recordId: string) {
  const { invoicer, recipient, shipTo, dueDate, minimumPayment, shipping } = draft;
  const shippingInfo = shipTo && party(shipTo);
  return {
    detail: {
      invoice_number: draft.number,
      currency_code: draft.currency,
      note: given(draft.note),
      terms_and_conditions: given(draft.terms),
      memo: MEMO_PREFIX + recordId,
      payment_term: dueDate
        ? { term_type: 'DUE_ON_DATE_SPECIFIED', due_date: dueDate }
        : { term_type: 'DUE_ON_RECEIPT' },
    },
    invoicer: invoicer
      ? { ...party(invoicer), email_address: given(invoicer.email), tax_id: given(invoicer.taxId) }
      : undefined,
    primary_recipients: [
      {
        billing_info: { ...party(recipient), email_address: recipient.email },
        shipping_info:
          shippingInfo && Object.values(shippingInfo).some(Boolean) ? shippingInfo : undefined,
      },
    ],
    items: draft.items.map((item) => ({
      name: item.name,
      description: given(item.description),
      quantity: item.quantity ?? '1',
      unit_amount: toWire(item.unitAmount),
      tax: item.taxPercent ? { name: item.taxName ?? 'Tax', percent: item.taxPercent } : undefined,
      discount: discount(item.discount),
    })),
    configuration: {
      tax_calculated_after_discount: true,
      tax_inclusive: false,
      allow_tip: draft.allowTip,
      partial_payment: {
        allow_partial_payment: draft.allowPartialPayment,
        minimum_amount_due: minimumPayment ? toWire(minimumPayment) : undefined,
      },
    },
    amount: {
      breakdown: {
        shipping: shipping ? { amount: toWire(shipping) } : undefined,
        discount: draft.discount ? { invoice_discount: discount(draft.discount) } : undefined,
      },
    },
  };
}
