import { percentage, type InvoiceRequest } from '../../../../contracts/invoice-request';
import type { Discount, InvoiceDraft } from '../../domain/invoice';
import { invalidField } from '../../errors';
import { newId } from '../../store/ids';
import type { Amounts } from '../settings/amounts';

type Typed = string | number | null;

/** Reads the amounts of an invoice as they were typed. The provider works out the total. */
export function readDraft(
  { provider, idempotencyKey, ...request }: InvoiceRequest,
  amounts: Amounts,
): InvoiceDraft {
  const { currency } = request;
  const money = (amount: Typed, field: string) => {
    const minor = amounts.minorOrZero(provider, amount, currency, {
      amount: field,
      currency: 'currency',
    });
    return minor ? { minor, currency } : null;
  };

  function discount(typed: Typed, field: string): Discount | null {
    if (typeof typed === 'string' && typed.includes('%')) {
      const percent = percentage().safeParse(typed).data;
      if (!percent)
        throw invalidField(field, 'This must be an amount, or a percentage up to 100%.');
      return { percent };
    }
    const amount = money(typed, field);
    return amount && { amount };
  }

  const today = new Date().toISOString().slice(0, 10).replaceAll('-', '');
  return {
    ...request,
    number: request.number ?? `${today}-${newId().slice(-8).toUpperCase()}`,
    items: request.items.map((item, index) => ({
      ...item,
      unitAmount: money(item.unitAmount, `items.${index}.unitAmount`) ?? { minor: 0, currency },
      discount: discount(item.discount, `items.${index}.discount`),
    })),
    discount: discount(request.discount, 'discount'),
    shipping: money(request.shipping, 'shipping'),
    minimumPayment: money(request.minimumPayment, 'minimumPayment'),
  };
}
