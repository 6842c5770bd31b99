// Codes and numbered documents in the chaos run.
import { shopOf } from '../support/shop';
import type { Site } from '../support/site';

export const [CODE, PRICE] = ['SCARCE', 'any-amount'];

export async function openShop(site: Site, maxUses: number) {
  const shop = shopOf(site);
  await shop.open();
  await shop.sell({}, { key: PRICE, amount: '1', buyerChooses: true });
  await shop.save('discount', 'create', { data: { code: CODE, percentOff: '10', maxUses } });
  await shop.save('tax-rate', 'create', { data: { country: 'DE', percent: '19' } });
  await site.admin.put('/settings', {
    numberedReceipts: true,
    sellerName: 'Shop',
    sellerAddress: 'Here',
  });
}

function read(strapi: any) {
  const rows = (table: string, columns: string) =>
    strapi.db.getConnection(`pay_now_${table}`).select(columns.split(' '));
  return Promise.all([
    rows('payments', 'document_id cart captured_minor refunded_minor').whereNotNull('paid_at'),
    rows('receipts', 'payment_id kind sequence parts').orderBy('sequence'),
  ]);
}

const parsed = (json: any) => (typeof json === 'string' ? JSON.parse(json) : json);

export async function totalsOf(site: Site) {
  const [paid, issued]: any[][] = await site.app.run(read);
  const [receipts, credits] = ['receipt', 'credit_note'].map((kind) =>
    issued.filter((each) => each.kind === kind),
  );
  function sumOf(documents: any[], id: string, field: string): number {
    const parts = documents.flatMap((each) => (each.payment_id === id ? parsed(each.parts) : []));
    return parts.reduce((sum, part) => sum + part[field], 0);
  }
  const grossOf = (documents: any[], id: string) =>
    sumOf(documents, id, 'netMinor') + sumOf(documents, id, 'taxMinor');
  const isRight = ({
    document_id: id,
    cart,
    captured_minor: captured,
    refunded_minor: refunded,
  }: any) =>
    grossOf(receipts, id) === Number(captured) &&
    grossOf(credits, id) === Number(refunded) &&
    (captured !== refunded || sumOf(credits, id, 'taxMinor') === (parsed(cart)?.taxMinor ?? 0));

  return {
    uses: paid.filter(({ cart }) => parsed(cart)?.code).length,
    receipts: receipts.length,
    credits: credits.length,
    outOfLine: [receipts, credits].flatMap((series) =>
      series.filter(({ sequence }, index) => sequence !== index + 1),
    ),
    misstated: paid.filter((payment) => !isRight(payment)).map(({ document_id }) => document_id),
  };
}
