import { Readable } from 'node:stream';

import type { Movement } from '../../../../contracts/movements';
import type { Payment } from '../../../../contracts/payments';
import type { ExportRequest } from '../../../../contracts/requests';
import { toMovement } from '../../domain/movement';
import { toPayment } from '../../domain/present';
import { messageOf } from '../../errors';
import { movementStore } from '../../store/movements';
import { paymentStore } from '../../store/payments';
import { PAYMENT_COLUMNS, REFUND_COLUMNS, toCsv } from '../../views/csv';
import type { Context } from '../lookup';

/** CSV, newest first, read a batch at a time. The filters choose payments in both. */
export type ExportsService = Record<'payments' | 'refunds', (request: ExportRequest) => Readable>;

export function csvExports({ strapi }: Context): ExportsService {
  const store = paymentStore(strapi);

  async function* payments(request: ExportRequest): AsyncGenerator<Payment[]> {
    for await (const batch of store.batches(request)) yield batch.map(toPayment);
  }

  async function* refunds(request: ExportRequest): AsyncGenerator<[Movement, Payment][]> {
    for await (const batch of payments(request)) {
      const byId = new Map(batch.map((payment) => [payment.id, payment]));
      const rows = await movementStore(strapi).returnsOf([...byId.keys()]);
      yield rows.map((row) => [toMovement(row), byId.get(row.paymentId) as Payment]);
    }
  }

  function stream(chunks: AsyncIterable<string>): Readable {
    return Readable.from(chunks, { objectMode: false }).on('error', (error) => {
      strapi.log.error(`[pay-now] An export broke off: ${messageOf(error)}`);
    });
  }

  return {
    payments: (request) => stream(toCsv(payments(request), PAYMENT_COLUMNS, request.separator)),
    refunds: (request) => stream(toCsv(refunds(request), REFUND_COLUMNS, request.separator)),
  };
}
