/**
 * Runs inside Strapi. Copies one real payment, with its capture, its grant and its entry's sale, to the numbers from
 * `from` to `to`. Number n is n / 1000 days old, so the daily volume is the same at any size.
 */
export async function addHistory(
  strapi: any,
  { from, to, model }: { from: number; to: number; model: string },
) {
  const db = strapi.db.connection;
  const isPostgres = strapi.db.dialect.client === 'postgres';
  const ms = `(${Date.now()} - n * cast(86400 as bigint))`;
  const time = isPostgres ? `to_timestamp(${ms} / 1000.0)` : ms;
  // Multiplying modulo a prime scatters the ids, as real ones are.
  const id = (prefix: string) =>
    `'${prefix}' || (n * cast(48271 as bigint) % 2147483647) || 'x00000000000'`;
  const common = { created_at: time, updated_at: time, published_at: time };
  const user = `'user' || (n / 3)`;
  const email = `'buyer' || n || '@example.com'`;

  const tables: [string, string, Record<string, string>][] = [
    [
      'pay_now_payments',
      'document_id',
      {
        document_id: id('p'),
        provider_order_id: id('O'),
        provider_capture_id: id('C'),
        paid_at: time,
        user_id: user,
        payer_email: email,
        payer_key: email,
      },
    ],
    [
      'pay_now_movements',
      'payment_id',
      { document_id: id('m'), payment_id: id('p'), provider_id: id('C'), occurred_at: ms },
    ],
    [
      'pay_now_grants',
      'payment_id',
      { document_id: id('g'), payment_id: id('p'), user_id: user, paid_at: time },
    ],
    [
      'pay_now_entry_sales',
      'payment_id',
      { document_id: id('e'), payment_id: id('p'), slot: 'null' },
    ],
  ];
  for (const [table, link, varied] of tables) {
    const columns = Object.keys(await db(table).columnInfo()).filter((name) => name !== 'id');
    const values = columns.map((name) => ({ ...common, ...varied })[name] ?? `model."${name}"`);
    await db.raw(
      `with recursive numbers(n) as (select ${to} union all select n - 1 from numbers where n > ${from})
       insert into ${table} ("${columns.join('", "')}")
       select ${values.join(', ')} from numbers, ${table} model where model.${link} = ?`,
      [model],
    );
    // What autovacuum would have done by now. Strapi never analyses SQLite.
    if (isPostgres) await db.raw(`vacuum analyze ${table}`);
  }
}
