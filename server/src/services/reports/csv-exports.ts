import { Readable } from 'node:stream';

import type { Movement, MovementType } from '../../../../contracts/movements';
import type { Payment } from '../../../../contracts/payments';
import type { ExportRequest } from '../../../../contracts/requests';
import { toMovement } from '../../domain/movement';
import { shareOf, type PeriodShare } from '../../domain/period-share';
import { toPayment } from '../../domain/present';
import { messageOf } from '../../errors';
import type { Log } from '../../host/app';
import type { Store } from '../../store';
import type { Period } from '../../store/movements';
import { PAYMENT_COLUMNS, REFUND_COLUMNS, SHARE_COLUMNS, toCsv } from '../../views/csv';
import type { Settings } from '../settings/settings';

type Refund = [Movement, Payment];

interface Needs {
  store: Store;
  log: Log;
  settings: Settings;
}

/** CSV, newest first, read a batch at a time. The filters choose payments in both. */
export function createExports({ store, log, settings }: Needs) {
  const { movements } = store;

  async function* started(request: ExportRequest): AsyncGenerator<Payment[]> {
    for await (const batch of store.payments.batches(request)) yield batch.map(toPayment);
  }

  async function* refundsOfStarted(request: ExportRequest): AsyncGenerator<Refund[]> {
    for await (const batch of started(request)) {
      const byId = new Map(batch.map((payment) => [payment.id, payment]));
      const rows = await movements.paybacksOf([...byId.keys()]);
      yield rows.map((row) => [toMovement(row), byId.get(row.paymentId) as Payment]);
    }
  }

  /** The movements that the overview counts, with their payments. Like it, they are of one environment. */
  async function* moved({ from, before, ...filters }: ExportRequest, types: MovementType[]) {
    const period: Period = {
      environment: filters.environment ?? (await settings.environment()),
      from: from?.getTime() ?? 0,
      before: before?.getTime() ?? Number.MAX_SAFE_INTEGER,
    };
    const chosen = await store.payments.chosenBy(filters);
    for await (const rows of movements.movedIn(period, types)) {
      const payments = await chosen(rows.map(({ paymentId }) => paymentId));
      const pairs = rows.flatMap((row) => {
        const payment = payments.find(({ documentId }) => documentId === row.paymentId);
        return payment ? { row, payment } : [];
      });
      yield { period, pairs };
    }
  }

  async function* captured(request: ExportRequest): AsyncGenerator<PeriodShare[]> {
    for await (const { period, pairs } of moved(request, ['capture'])) {
      const all = await movements.ofPaymentsIn(
        period,
        pairs.map(({ row }) => row.paymentId),
      );
      const of = (id: string) => all.filter(({ paymentId }) => paymentId === id);
      yield pairs.flatMap(({ row, payment }) => shareOf(payment, row, of(row.paymentId)) ?? []);
    }
  }

  async function* returned(request: ExportRequest): AsyncGenerator<Refund[]> {
    for await (const { pairs } of moved(request, ['refund', 'reversal']))
      yield pairs.map(({ row, payment }) => [toMovement(row), toPayment(payment)]);
  }

  function stream(chunks: AsyncIterable<string>): Readable {
    return Readable.from(chunks, { objectMode: false }).on('error', (error) => {
      log.error(`An export broke off: ${messageOf(error)}`);
    });
  }

  return {
    payments: (request: ExportRequest) =>
      stream(
        request.dateBy === 'money'
          ? toCsv(captured(request), SHARE_COLUMNS, request.separator)
          : toCsv(started(request), PAYMENT_COLUMNS, request.separator),
      ),
    refunds(request: ExportRequest): Readable {
      const rows = request.dateBy === 'money' ? returned(request) : refundsOfStarted(request);
      return stream(toCsv(rows, REFUND_COLUMNS, request.separator));
    },
  };
}
