import { request } from '../support/http';
import { OPEN_SHOP, shopOf } from '../support/shop';
import { CREATE } from '../support/site';
import { useSite } from '../support/use-site';

const site = useSite({ env: OPEN_SHOP });
const shop = shopOf(site);
beforeAll(async () => {
  await shop.open();
  await site.pay();
});

/** Opens a link, and gives a way to send its form. */
async function open(key: string) {
  const url = `${site.app.url}/api/pay-now/pay/${key}`;
  const page = await request(url);
  const hidden = [...page.text.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)];
  const fields = { ...Object.fromEntries(hidden.map(([, name, value]) => [name, value])), _hp: '' };
  const submit = (typed = {}) =>
    request(url, { method: 'POST', body: new URLSearchParams({ ...fields, ...typed }) });
  return { page, submit };
}
const latest = async () => (await site.admin.get('/payments')).data[0];

test("a GET starts nothing, and the editor's text stays text", async () => {
  const { key } = await shop.sell({ name: '<script>x</script>', description: '"><img src=x>' });
  const before = await latest();
  const { page } = await open(key);
  expect([page.status, /<script|<img/.test(page.text)]).toEqual([200, false]);
  expect(page.headers.get('content-security-policy')).not.toContain('form-action');
  expect([await latest(), site.calls()]).toEqual([before, []]);
});

test('a form that is sent twice starts one payment, which ends on the result page', async () => {
  const { submit } = await open((await shop.sell()).key);
  const typed = { quantity: '2', name: '李 明', email: '' };
  const [first, second] = await Promise.all([submit(typed), submit(typed)]);
  expect([first.status, first.location, site.calls()]).toEqual([303, second.location, [CREATE]]);

  const payment = await latest();
  expect(payment).toMatchObject({ amount: '20.00', kind: 'link', customer: { name: '李 明' } });
  const cancelled = await request((await site.comeBack(payment, 'cancel')).location);
  expect(cancelled.text).toMatch(/Payment cancelled[^]*Try again/);
  const paid = await request((await site.comeBack(payment)).location);
  expect([paid.text.includes('Thank you'), paid.text.includes('李')]).toEqual([true, false]);
  expect((await submit(typed)).location).toContain(`/result/${payment.id}`);
});

test('a mistake comes back at its field, with what was typed', async () => {
  const { submit } = await open((await shop.sell()).key);
  const { status, text } = await submit({ name: 'A "B"', email: 'nope', quantity: 'many' });
  expect(status).toBe(400);
  expect(text).toMatch(/quantity-error[^]*value="A &#34;B&#34;"[^]*email-error/);
});

test('a price that has changed since the page was shown is not charged', async () => {
  const { key, priceId } = await shop.sell();
  const { submit } = await open(key);
  await shop.save('price', 'update', { documentId: priceId, data: { amount: '11' } });
  expect((await submit()).text).toContain('The total is now 11.00 USD');
  expect(site.calls()).toEqual([]);
});

test('sold out, unknown and honeypot each start nothing', async () => {
  const { key } = await shop.sell({ stock: 1 });
  const { submit } = await open(key);
  expect((await submit({ _hp: 'bot' })).status).toBe(303);
  expect(site.calls()).toEqual([]);
  await shop.checkout(key);
  const { status, text } = await submit();
  expect([status, text.includes('sold out')]).toEqual([409, true]);
  expect([(await open('nothing')).page.status, (await open('%00')).page.status]).toEqual([
    404, 404,
  ]);
  expect((await shop.api().get('/result/nothing')).status).toBe(404);
});
