import type { Site } from '../support/site';

const OPEN = ['awaiting_approval', 'cancelled', 'expired', 'failed'];
const cents = (value: string) => Math.round(Number(value) * 100);

function readSite(strapi: any) {
  const all = (table: string, columns: string[]) => strapi.db.getConnection(table).select(columns);
  return Promise.all([
    all('pay_now_payments', ['document_id', 'state', 'amount_minor', 'provider_capture_id']),
    all('orders', ['payment']),
  ]);
}

/** Compares the simulator's books with the site's tables. */
export async function compareBooks(site: Site) {
  const [payments, orders] = await site.app.run(readSite);
  const taken = new Map<string, any[]>();
  for (const { unit, captures } of site.paypal.orders()) {
    const paid = captures.filter(({ status }) => status !== 'DECLINED');
    if (paid.length) taken.set(unit.custom_id!, [...(taken.get(unit.custom_id!) ?? []), ...paid]);
  }
  const made = new Map<string, number>();
  for (const { payment } of orders) made.set(payment, (made.get(payment) ?? 0) + 1);
  const rows = new Map<string, any>(payments.map((row: any) => [row.document_id, row]));

  const isKnown = (id: string, [capture]: any[]) => {
    const row = rows.get(id);
    return (
      row?.state === 'completed' &&
      row.provider_capture_id === capture.id &&
      Number(row.amount_minor) === cents(capture.amount.value)
    );
  };
  return {
    payments: rows.size,
    taken,
    orders: orders.length,
    lost: [...taken].filter(([id, list]) => !isKnown(id, list) || !made.has(id)).map(([id]) => id),
    doubled: [...taken]
      .filter(([id, list]) => list.length > 1 || made.get(id)! > 1)
      .map(([id]) => id),
    invented: [...rows.keys()].filter(
      (id) => !taken.has(id) && (made.has(id) || !OPEN.includes(rows.get(id).state)),
    ),
  };
}
