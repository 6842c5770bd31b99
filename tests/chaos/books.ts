import type { Site } from '../support/site';
import { takenAt, type Taken } from '../support/taken';

const UNPAID = ['awaiting_approval', 'cancelled', 'expired', 'failed'];
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);

function readSite(strapi: any) {
  const all = (table: string, columns: string[]) => strapi.db.getConnection(table).select(columns);
  return Promise.all([
    all('pay_now_payments', [
      'document_id',
      'state',
      'paid_at',
      'captured_minor',
      'refunded_minor',
      'provider_capture_id',
    ]),
    all('pay_now_movements', ['payment_id', 'provider_id'])
      .whereNot('type', 'capture')
      .where('state', 'completed'),
    all('orders', ['payment']),
  ]);
}

function group<T>(pairs: [string, T][]) {
  const groups = new Map<string, T[]>();
  for (const [key, value] of pairs) groups.set(key, [...(groups.get(key) ?? []), value]);
  return groups;
}

/** Compares the simulator's books with the site's tables. */
export async function compareBooks(site: Site) {
  const [payments, refunds, orders] = await site.app.run(readSite);
  const taken = group(
    takenAt(site.simulator).map((each): [string, Taken] => [each.paymentId, each]),
  );
  const made = group(orders.map(({ payment }: any) => [payment, 1]));
  const refunded = group<string>(refunds.map((row: any) => [row.payment_id, row.provider_id]));
  const rows = new Map<string, any>(payments.map((row: any) => [row.document_id, row]));

  function agrees(id: string, [capture]: Taken[]) {
    const row = rows.get(id);
    return (
      row?.paid_at &&
      row.provider_capture_id === capture.id &&
      Number(row.captured_minor) === capture.minor &&
      Number(row.refunded_minor) === sum(capture.refunds.map((each) => each.minor)) &&
      String((refunded.get(id) ?? []).sort()) ===
        String(capture.refunds.map((each) => each.id).sort())
    );
  }
  const idsOf = (test: (id: string, list: Taken[]) => unknown) =>
    [...taken].filter(([id, list]) => test(id, list)).map(([id]) => id);

  return {
    payments: rows.size,
    taken,
    orders: orders.length,
    refunds: refunds.length,
    lost: idsOf((id, list) => !agrees(id, list) || !made.has(id)),
    doubled: idsOf((id, list) => list.length > 1 || made.get(id)?.[1]),
    invented: [...rows.keys()].filter(
      (id) => !taken.has(id) && (made.has(id) || !UNPAID.includes(rows.get(id).state)),
    ),
  };
}
