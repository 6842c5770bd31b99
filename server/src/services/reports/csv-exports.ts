import { Readable } from 'node:stream';

import { toDecimal } from '../../../../contracts/money';
import type { MovementType } from '../../../../contracts/movements';
import type { Payment } from '../../../../contracts/payments';
import type { ExportRequest } from '../../../../contracts/requests';
import { isCapture, toMovement, type MovementRecord } from '../../domain/movement';
import type { PaymentRecord } from '../../domain/payment';
import { shareOf, type PeriodShare } from '../../domain/period-share';
import { toPayment } from '../../domain/present';
import { grossOf, taxIn, taxOfMovements } from '../../domain/tax-shares';
import { messageOf } from '../../errors';
import type { Log } from '../../host/app';
import type { Store } from '../../store';
import type { Period } from '../../store/movements';
import {
  PAYMENT_COLUMNS,
  REFUND_COLUMNS,
  SHARE_COLUMNS,
  TAX_COLUMNS,
  toCsv,
  type RefundRow,
  type TaxRow,
} from '../../views/csv';
import type { Settings } from '../settings/settings';

type Pair = { row: MovementRecord; payment: PaymentRecord };

interface Needs {
  store: Store;
  log: Log;
  settings: Settings;
}

/** CSV, newest first, read a batch at a time. The filters choose payments in each. */
export function createExports({ store, log, settings }: Needs) {
  const { movements } = store;

  async function* started(request: ExportRequest): AsyncGenerator<Payment[]> {
    for await (const batch of store.payments.batches(request)) yield batch.map(toPayment);
  }

  /** A movement's share depends on those before it, so all of a payment's are read. */
  async function withParts(pairs: Pair[]) {
    const all = pairs.length
      ? await movements.ofPayments(pairs.map(({ row }) => row.paymentId))
      : [];
    return pairs.map(({ row, payment }) => {
      const own = all.filter(({ paymentId }) => paymentId === row.paymentId);
      return { row, payment, parts: taxOfMovements(payment, own).byId.get(row.documentId) };
    });
  }

  const toRefunds = async (pairs: Pair[]): Promise<RefundRow[]> =>
    (await withParts(pairs)).map(({ row, payment, parts }) => {
      const tax =
        parts && payment.cart
          ? toDecimal({ minor: taxIn(parts), currency: row.currency })
          : undefined;
      return [Object.assign(toMovement(row), { tax }), toPayment(payment)];
    });

  async function* refundsOfStarted(request: ExportRequest): AsyncGenerator<RefundRow[]> {
    for await (const batch of store.payments.batches(request)) {
      const byId = new Map(batch.map((payment) => [payment.documentId, payment]));
      const rows = await movements.paybacksOf([...byId.keys()]);
      yield await toRefunds(
        rows.map((row) => ({ row, payment: byId.get(row.paymentId) as PaymentRecord })),
      );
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

  async function* returned(request: ExportRequest): AsyncGenerator<RefundRow[]> {
    for await (const { pairs } of moved(request, ['refund', 'reversal']))
      yield await toRefunds(pairs);
  }

  async function* taxed(request: ExportRequest): AsyncGenerator<TaxRow[]> {
    for await (const { pairs } of moved(request, ['capture', 'refund', 'reversal'])) {
      const issued = await store.documents.of(pairs.map(({ row }) => row.paymentId));
      yield (await withParts(pairs)).flatMap(({ row, payment: record, parts = [] }) => {
        const [movement, payment, sign] = [
          toMovement(row),
          toPayment(record),
          isCapture(row) ? 1 : -1,
        ];
        const decimal = (minor: number) =>
          toDecimal({ minor: sign * minor, currency: row.currency });
        const document = issued.find(({ paymentId, kind, movementId }) =>
          isCapture(row)
            ? paymentId === row.paymentId && kind === 'receipt'
            : movementId === row.documentId,
        )?.number;
        return parts.map((part) => ({
          ...{ movement, payment, document, name: part.name, percent: part.percent },
          ...{
            net: decimal(part.netMinor),
            tax: decimal(part.taxMinor),
            gross: decimal(grossOf(part)),
          },
        }));
      });
    }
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
    /** Always by when the money moved, since that is when tax is due. */
    tax: (request: ExportRequest) => stream(toCsv(taxed(request), TAX_COLUMNS, request.separator)),
    refunds(request: ExportRequest): Readable {
      const rows = request.dateBy === 'money' ? returned(request) : refundsOfStarted(request);
      return stream(toCsv(rows, REFUND_COLUMNS, request.separator));
    },
  };
}
