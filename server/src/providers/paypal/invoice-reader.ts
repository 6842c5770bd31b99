import { z } from 'zod';

import type { InvoiceState } from '../../../../contracts/invoices';
import { toDecimal } from '../../../../contracts/money';
import type { InvoiceFacts } from '../../domain/invoice';
import { lenient, shortText } from '../lenient';
import { fullNameOf, money, time } from './api/wire';
import { MEMO_PREFIX } from './invoice-body';

const STATES: Record<string, InvoiceState> = {
  DRAFT: 'draft',
  SCHEDULED: 'scheduled',
  PAYMENT_PENDING: 'pending',
  PARTIALLY_PAID: 'partially_paid',
  PAID: 'paid',
  MARKED_AS_PAID: 'paid',
  PAID_EXTERNAL: 'paid',
  CANCELLED: 'cancelled',
  AUTO_CANCELLED: 'cancelled',
  PARTIALLY_REFUNDED: 'partially_refunded',
  REFUNDED: 'refunded',
  MARKED_AS_REFUNDED: 'refunded',
  REFUNDED_EXTERNAL: 'refunded',
};

const recipient = z.object({
  business_name: shortText,
  email_address: shortText,
  name: lenient(z.object({ given_name: shortText, surname: shortText, full_name: shortText })),
});

const transactions = z
  .object({
    transactions: z
      .array(
        z.object({ type: shortText, payment_id: shortText, refund_id: shortText, amount: money }),
      )
      .default([]),
  })
  .optional()
  .transform((all) => (all?.transactions ?? []).filter(({ type }) => type === 'PAYPAL'));

export const invoiceAnswer = z
  .object({
    id: z.string().min(1).max(255),
    status: z.string(),
    detail: z.object({
      currency_code: z.string().length(3),
      invoice_number: shortText,
      memo: shortText,
      payment_term: lenient(z.object({ due_date: shortText })),
      metadata: lenient(
        z.object({
          create_time: time,
          recipient_view_url: lenient(z.string().regex(/^https?:\/\//)),
        }),
      ),
    }),
    primary_recipients: lenient(z.array(z.object({ billing_info: lenient(recipient) }))),
    items: lenient(z.array(z.object({ name: shortText, quantity: shortText, unit_amount: money }))),
    amount: money,
    due_amount: money,
    payments: transactions,
    refunds: transactions,
  })
  .transform(({ id, status, detail, ...body }): InvoiceFacts => {
    const to = body.primary_recipients?.[0]?.billing_info;
    const name = to?.name?.full_name ?? fullNameOf(to?.name);
    const createdAt = detail.metadata?.create_time;
    return {
      id,
      madeFor: detail.memo?.startsWith(MEMO_PREFIX) ? detail.memo.slice(MEMO_PREFIX.length) : null,
      createdAt: createdAt === undefined ? null : new Date(createdAt),
      standing: {
        number: detail.invoice_number ?? null,
        // SENT, UNPAID and SHARED, and any status that PayPal adds, stay watched.
        state: STATES[status] ?? 'sent',
        currency: detail.currency_code,
        amountMinor: body.amount?.minor ?? null,
        dueMinor: body.due_amount?.minor ?? null,
        recipientName: to?.business_name || name || null,
        recipientEmail: to?.email_address ?? null,
        dueDate: detail.payment_term?.due_date ?? null,
        payerUrl: detail.metadata?.recipient_view_url ?? null,
        items: (body.items ?? []).map((item) => ({
          name: item.name ?? '',
          quantity: item.quantity ?? '1',
          unitAmount: item.unit_amount ? toDecimal(item.unit_amount) : '0',
        })),
      },
      payments: body.payments.flatMap(({ payment_id: captureId, amount }) =>
        captureId ? { captureId, amount } : [],
      ),
      refundIds: body.refunds.flatMap((each) => each.refund_id ?? []),
    };
  });
