import { request } from '../support/http';
import { DAY, useMembersSite } from '../support/members';

const { site, shop, clock, product, own, subscribe, approve, start, atPayPal, daysOf } =
  useMembersSite();

/** Takes out what format 2 has added to the rows. The last term's delivery has yet to run. */
async function backToFormat1(strapi: any, { paymentId }: any) {
  const table = (name: string) => strapi.db.getConnection(`pay_now_${name}`);
  await table('grants').whereNot('kind', 'term').orWhere('payment_id', paymentId).delete();
  await table('grants').update({ kind: null });
  await table('payments').update({ covers_from: null });
  await table('deliveries')
    .where({ payment_id: paymentId, target: 'payment.completed strapi.eventHub' })
    .update({
      target: 'payment.completed pay-now.access',
      state: 'waiting',
      due_at: Date.now() + 60_000,
      kept_since: null,
    });
  await table('settings').where({ name: 'formatVersion' }).update({ value: '1' });
}

test('the step from format 1 costs no user a day, and gives none twice', async () => {
  const [{ monthly, yearly, trial, term }, other] = [await product(), await product()];
  const [renewed, failing, changed] = [
    await subscribe(monthly),
    await subscribe(monthly),
    await subscribe(monthly),
  ];
  site.simulator.failCharges({ id: atPayPal(failing).id });
  await request(approve((await own(changed, 'change', { price: other.monthly })).data));
  await clock.wait(33 * DAY);

  const [inTrial, cancelled, waiting, both, late] = [
    await subscribe(trial),
    await subscribe(yearly),
    await shop.member(),
    await shop.member(),
    await shop.member(),
  ];
  await own(cancelled, 'cancel');
  await own(await subscribe(yearly, waiting), 'cancel');
  await subscribe(monthly, waiting);
  await subscribe(monthly, both);
  await shop.buy(term, both.token);
  const { id: paymentId } = await shop.buy(term, late.token);
  const everyone = () =>
    Promise.all([renewed, failing, changed, inTrial, cancelled, waiting, both, late].map(daysOf));
  const before = await everyone();
  expect(before.map(({ length }) => length)).toEqual(Array(8).fill(1));

  await site.app.run(backToFormat1, { paymentId });
  expect((await everyone()).flat()).toHaveLength(1);
  await site.app.restart({ TEST_CLOCK: String(clock.now()) });
  await clock.wait(120_000);
  expect(await everyone()).toEqual(before);

  for (const { id } of [renewed, inTrial, changed])
    await site.admin.post(`/subscriptions/${id}/sync`);
  expect(await everyone()).toEqual(before);
  await own(inTrial, 'cancel');
  expect(
    atPayPal((await start(trial, inTrial.token)).data).plan.request.billing_cycles,
  ).toHaveLength(1);
});
