import { client, request, type Answer } from '../support/http';
import type { Site } from '../support/site';
import { eventually } from '../support/wait';
import { CODE, PRICE } from './totals';

/** Repeats a request, as a person would, until the site gives an answer that is no failure. */
export const insist = (send: () => Promise<Answer>) =>
  eventually(async () => {
    const answer = await send();
    if (answer.status >= 400) throw new Error(answer.text);
    return answer;
  }, 120_000);

export interface Buyer {
  payment: any;
  /** Whether they meant to pay. */
  pays: boolean;
  refunds?: number;
  /** The money is taken at once, and none is refunded. */
  isPlain?: boolean;
}

/** Payments that ended before they had a link, so that their buyer began again. */
export const tally = { restarts: 0, refusals: 0 };

/** With the code while it lasts, and with tax. */
async function checkOut(url: string, n: number, order: object) {
  const shop = client(`${url}/api/pay-now`);
  let code: string | undefined = CODE;
  for (let attempt = 0; ; attempt++) {
    const { data } = await insist(async () => {
      const answer = await shop.post(
        '/checkout',
        { ...order, code },
        { 'Idempotency-Key': `buyer-${n}-${attempt}` },
      );
      return answer.error?.details?.reason === 'code.usedUp' ? { ...answer, status: 200 } : answer;
    });
    if (data?.approvalUrl) return { data };
    if (data) tally.restarts++;
    else {
      code = undefined;
      tally.refusals++;
    }
  }
}

/** One buyer, whose every choice comes from `random`. */
export async function buy(
  site: Site,
  url: string,
  n: number,
  random: () => number,
): Promise<Buyer> {
  const admin = client(`${url}/pay-now`, site.admin.token);
  const provider = n % 2 ? 'stripe' : 'paypal';
  const body = {
    provider,
    amount: (1 + Math.floor(random() * 20_000) / 100).toFixed(2),
    currency: 'USD',
  };
  const order = { provider, country: 'DE', items: [{ price: PRICE, amount: body.amount }] };
  const { data: payment } = await (n % 4 < 2
    ? insist(() => admin.post('/payments', body, { 'Idempotency-Key': `buyer-${n}` }))
    : checkOut(url, n, order));
  const comeBack = (address: string) => request(address).catch(() => null);

  const kind = random();
  if (kind < 0.04) return { payment, pays: false };
  if (kind < 0.08) {
    await comeBack(site.choose(payment, kind < 0.06 ? 'cancel' : 'deny'));
    return { payment, pays: false };
  }
  const isDeclined = kind < 0.14;
  if (isDeclined) await comeBack(site.choose(payment, 'decline'));

  const isHeld = kind > 0.92;
  const back = site.choose(payment, isHeld ? 'pend' : 'approve');
  const habit = random();
  // After a decline only the buyer's word counts, so they come back until the page says paid.
  if (isDeclined)
    await insist(async () => {
      await comeBack(back);
      const answer = await admin.get(`/payments/${payment.id}`);
      return answer.data?.paidAt ? answer : { ...answer, status: 409 };
    });
  else if (habit < 0.15) await Promise.all([comeBack(back), comeBack(back)]);
  // The others close the tab.
  else if (habit < 0.7) await comeBack(back);
  if (isHeld || habit >= 0.7 || random() > 0.2) return { payment, pays: true, isPlain: !isHeld };

  // The merchant refunds a part, then perhaps the rest, and repeats each until it is answered.
  const refunds = [{ amount: '0.37' }, {}].slice(0, random() < 0.5 ? 1 : 2);
  for (const [index, refund] of refunds.entries()) {
    const headers = { 'Idempotency-Key': `refund-${n}-${index}` };
    await insist(() => admin.post(`/payments/${payment.id}/refunds`, refund, headers));
  }
  return { payment, pays: true, refunds: refunds.length };
}
