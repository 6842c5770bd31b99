// Carries out one user's deeds, and those of the merchant about them, and keeps their diary.
import { client, request, type Answer, type Client } from '../support/http';
import { accountLinkIn } from '../support/mail';
import { eventually } from '../support/wait';
import { leftOf, readBooks } from './books';
import { HOUR, PRICES, totalOf, type Code, type Country, type Product } from './catalog';
import { newDiary, recordsIn } from './diary';
import type { Deed, Tab } from './history';
import { paidTime } from './model';
import type { Fault } from './rules';
import type { Stage } from './stage';

const LIVE = ['created', 'awaiting_approval', 'active', 'past_due', 'suspended'];
const NEEDS_LOGIN = [
  'buy',
  'buy an entry',
  'subscribe',
  'change plan',
  'give access',
  'end access',
  'be deleted',
  'claim',
  'reactivate',
];
/** With another account's credentials saved, nobody starts anything: that account has no history. */
const STARTS_SOMETHING = [
  'buy',
  'buy an entry',
  'buy as a guest',
  'subscribe',
  'reactivate',
  'invoice',
];

/** What a provider refuses, such as a refund of nothing, simply does not happen. */
function attempt<Result>(act: () => Result): Result | undefined {
  try {
    return act();
  } catch (error) {
    if (!(error as any).reply) throw error;
  }
}

export function personOf(
  stage: Stage,
  { userId, api, country }: { userId: string; api: Client; country: Country },
) {
  const { simulator, ask } = stage;
  const diary = newDiary(userId, country);
  let hasChangedPlan = false;
  const quote = (price: string, code?: Code) => ({
    code,
    minor: totalOf(stage.listed(price), country, code),
  });
  const oldLinks: { decide(approve: boolean): string | undefined; chargesItself?: boolean }[] = [];
  /** What ends by the next step. */
  const later: (() => unknown)[] = [];
  const [guest, guestAddress] = [client(`${stage.url}/api/pay-now`), `guest-${userId}@example.com`];
  const link = { token: '', at: 0 };
  const counts = { claims: 0, reactivations: 0 };
  let keys = 0;
  const keyed = () => ({ 'Idempotency-Key': `${userId}-${keys++}` });
  const post = (caller: () => Client, path: string, body?: object, headers = keyed()) =>
    ask(() => caller().post(path, body, headers));
  const asUser = (path: string, body?: object) => post(() => api, path, body);
  const asAdmin = (path: string, body?: object) => post(() => stage.admin, path, body);
  const books = () => readBooks(simulator, recordsIn(diary));

  async function visit(link: (typeof oldLinks)[number], tab: Tab) {
    if (tab === 'turns back' || tab === 'walks away') oldLinks.unshift(link);
    const back = tab !== 'walks away' && attempt(() => link.decide(tab !== 'turns back'));
    if (back && tab !== 'closes the tab') await ask(() => request(back));
  }
  const approvalOf = ({ approvalUrl, provider }: any, delayed = false) => ({
    decide: (approve: boolean) => simulator.decideSubscription({ approvalUrl, approve, delayed }),
    chargesItself: provider === 'stripe',
  });

  const orderOf = ({ providerOrderId: orderId, provider }: any) => ({
    decide: (approve: boolean) =>
      simulator.decide({ orderId, choice: approve ? 'approve' : 'cancel' }),
    chargesItself: provider === 'stripe',
  });

  /** The end of the time that they are sure of having. */
  function heldUntil(product: Product) {
    const seen = diary.checkouts.flatMap(({ id, isSeenPaid }) =>
      isSeenPaid ? books().chargesOf(id) : [],
    );
    const { end, slack } = paidTime(
      books(),
      diary,
      product,
      (charge) =>
        leftOf(charge, true) > 0 &&
        (charge.at < stage.now() - HOUR || seen.some(({ id }) => id === charge.id)),
    );
    // An upgrade that has just been charged has credited the rest of the period before it.
    const credited = paidTime(books(), diary, product, (charge) => leftOf(charge, true) > 0);
    return Math.min(end - slack, credited.end - credited.slack);
  }

  /** Asks for a subscription's link, and goes there. */
  async function begin(product: Product, asking: () => Promise<Answer>, tab: Tab, debit = false) {
    const held = heldUntil(product);
    const answer = await asking();
    const { data } = answer;
    if (!data?.approvalUrl || data.state !== 'awaiting_approval') return answer;
    if (!diary.subscriptions.some(({ id }) => id === data.id))
      diary.subscriptions.push({ id: data.id, product, heldUntil: held });
    await visit(approvalOf(data, debit), tab);
    return answer;
  }

  /** Their latest subscription, as the site shows it. */
  async function current(states = LIVE) {
    const { data } = await ask(() => stage.admin.get(`/subscriptions?search=${userId}`));
    return data.find(({ state }: any) => states.includes(state));
  }

  function chargeOf(which: number) {
    const all = recordsIn(diary)
      .flatMap(books().chargesOf)
      .sort((a, b) => b.at - a.at);
    return all[which % all.length];
  }
  const paymentOf = async (charge: { id: string }) =>
    (await ask(() => stage.admin.get(`/payments?search=${charge.id}`))).data[0];

  const deeds: { [Kind in Deed['does']]: (deed: Deed & { does: Kind }) => Promise<unknown> } = {
    async buy({ price, provider, tab, code }) {
      const { data } = await asUser('/checkout', { items: [{ price }], provider, country, code });
      if (!data?.providerOrderId) return;
      diary.quoted[data.id] = quote(price, code);
      const checkout = { id: data.id, ...PRICES[price], isSeenPaid: false };
      diary.checkouts.push(checkout);
      await visit(orderOf(data), tab);
      if (tab === 'comes back')
        checkout.isSeenPaid =
          (await ask(() => api.get(`/payments/${data.id}`))).data?.state === 'completed';
    },

    async 'buy an entry'({ entry, provider, guest: isGuest, tab }) {
      const body = {
        items: [{ entry: stage.entries[entry] }],
        provider,
        country,
        customer: { email: isGuest ? guestAddress : null },
      };
      const { data } = await post(() => (isGuest ? guest : api), '/checkout', body);
      if (!data?.providerOrderId) return;
      diary.checkouts.push({ id: data.id, entry, ...(isGuest && { claimedAt: null }) });
      await visit(orderOf(data), isGuest ? 'comes back' : tab);
    },

    async 'buy as a guest'({ price, provider }) {
      const body = { items: [{ price }], provider, country, customer: { email: guestAddress } };
      const { data } = await post(() => guest, '/checkout', body);
      if (!data?.providerOrderId) return;
      diary.checkouts.push({ id: data.id, ...PRICES[price], claimedAt: null });
      await ask(() =>
        request(simulator.decide({ orderId: data.providerOrderId, choice: 'approve' })!),
      );
    },

    async claim() {
      const paid = diary.checkouts.filter(
        ({ id, claimedAt }) => claimedAt !== undefined && books().chargesOf(id).length,
      );
      if (paid.length === 0) return;
      if (stage.now() - link.at > HOUR / 2) {
        const before = stage.mailTo(guestAddress).length;
        await post(() => guest, '/account/link', { email: guestAddress });
        const mail = await eventually(() => stage.mailTo(guestAddress)[before].text);
        Object.assign(link, accountLinkIn({ text: mail }), { at: stage.now() });
      }
      const { data } = await asUser('/me/claim', { token: link.token });
      const unclaimed = paid.filter(({ claimedAt }) => claimedAt === null);
      for (const checkout of unclaimed) checkout.claimedAt = stage.now();
      counts.claims += unclaimed.length;
      if (data?.claimed !== unclaimed.length)
        faults.push({
          rule: 2,
          what: 'a purchase was not claimed once',
          detail: JSON.stringify(data),
        });
    },

    async subscribe({ price, provider, debit, tab, code }) {
      const { product } = PRICES[price];
      const hasStalled = diary.subscriptions.some(({ id }) => {
        const there = books().subscription(id)!;
        return there.hasStalled && there.product === product;
      });
      const { status, data } = await begin(
        product,
        () => asUser('/subscriptions', { price, provider, country, code }),
        tab,
        debit,
      );
      // A change can leave a credit, which the next charge uses up.
      if (data) diary.quoted[data.id] = hasChangedPlan ? { code } : quote(price, code);
      if (hasStalled && status === 409)
        faults.push({ rule: 5, what: 'a stalled subscription keeps its user from a new one' });
    },

    async reactivate({ where, tab }) {
      const subscription = await current(['cancelled']);
      const asked = diary.subscriptions.find(({ id }) => id === subscription?.id);
      const there = () => books().subscription(asked!.id)!;
      if (!asked || there().status !== 'CANCELLED') return;
      if (where === 'at the provider')
        attempt(() => simulator.renewSubscription({ id: there().id }));
      else {
        const known = diary.subscriptions.length;
        await begin(subscription.name, () => asUser(`/subscriptions/${asked.id}/reactivate`), tab);
        counts.reactivations += diary.subscriptions.length - known;
      }
      if (there().status === 'CANCELLED') return;
      asked.cancelledAt = undefined;
      counts.reactivations += 1;
    },

    async 'pay the bill'() {
      const approvalUrl = !diary.deletedAt && (await current())?.payUrl;
      if (approvalUrl) attempt(() => simulator.decideSubscription({ approvalUrl }));
    },

    async 'change plan'({ price, tab }) {
      const subscription = await current(['active']);
      hasChangedPlan ||= !!subscription;
      for (const { id } of subscription ? diary.subscriptions : []) delete diary.quoted[id]?.minor;
      const answer =
        subscription && (await asUser(`/subscriptions/${subscription.id}/change`, { price }));
      if (answer?.data?.approvalUrl) await visit(approvalOf(answer.data), tab);
    },

    async 'approve an old link'({ which, tab }) {
      // Whoever pays at Stripe in the second after their deletion cannot be stopped.
      const usable = oldLinks.filter(({ chargesItself }) => !chargesItself || !diary.deletedAt);
      if (usable.length) await visit(usable[which % usable.length], tab);
    },

    async cancel({ where }) {
      const subscription = await current();
      const asked = diary.subscriptions.find(({ id }) => id === subscription?.id);
      if (!asked || (where === 'here' && diary.deletedAt)) return;
      if (where === 'at the provider') {
        const { id, status } = books().subscription(asked.id)!;
        if (status === 'ACTIVE' || status === 'SUSPENDED')
          attempt(() => simulator.cancelSubscription({ id }));
        return;
      }
      const answer = await (where === 'here' ? asUser : asAdmin)(
        `/subscriptions/${asked.id}/cancel`,
      );
      if (answer.status !== 429) asked.cancelledAt ??= stage.now();
      if (answer.status === 200 && LIVE.includes(answer.data.state))
        faults.push({ rule: 3, what: 'a cancellation was answered with 200, and not carried out' });
    },

    async card({ fails, authentication }) {
      diary.hasHadFailures ||= fails;
      for (const { id } of diary.subscriptions)
        simulator.failCharges({ id: books().subscription(id)!.id, fail: fails, authentication });
    },

    async refund({ which, part, where, ends }) {
      const charge = chargeOf(which);
      const payment = charge && (await paymentOf(charge));
      const isMug = diary.checkouts.some(
        ({ id, product }) => id === payment?.id && product === 'Mug',
      );
      // A merchant refunds what they have seen paid.
      if (!payment?.paidAt) return;
      const [captureId, amount] = [charge.id, part ? '1.50' : undefined];
      if (ends !== 'at once') {
        simulator.holdRefunds({ captureId });
        later.push(() => simulator.resolveRefunds({ captureId, accept: ends === 'later' }));
      }
      if (where === 'in the dashboard')
        return attempt(() => simulator.refund({ orderId: captureId, amount }));
      const { data } = await asAdmin(`/payments/${payment.id}/refunds`, { amount, restock: isMug });
      if (data && isMug) diary.restocks.push(data.id);
    },

    async dispute({ which, winner }) {
      const charge = chargeOf(which);
      const id =
        charge &&
        !charge.disputes.length &&
        attempt(() => simulator.openDispute({ orderId: charge.id }));
      if (!id) return;
      later.push(() => {
        // A buyer who has all their money back has nothing left to win.
        const latest = recordsIn(diary)
          .flatMap(books().chargesOf)
          .find((each) => each.id === charge.id)!;
        simulator.resolveDispute({ id, winner: leftOf(latest, true) > 0 ? winner : 'seller' });
      });
    },

    async invoice({ pays }) {
      const number = `${userId.slice(0, 20)}-${keys}`;
      const items = [{ name: 'Work', unitAmount: '65' }];
      const recipient = { email: 'client@example.com' };
      const { data } = await asAdmin('/invoices', { currency: 'USD', number, recipient, items });
      if (!data) return;
      diary.invoices.push({ id: data.id, number, sentAt: stage.now() });
      for (let tries = 0; tries < 5; tries++)
        if ((await asAdmin(`/invoices/${data.id}/send`)).status < 500) break;
      if (pays) attempt(() => simulator.payInvoice({ id: data.providerInvoiceId }));
    },

    async 'give access'({ product, days }) {
      const body = { user: userId, product: stage.catalog[product].slug, days, reason: 'A gift' };
      if ((await asAdmin('/access', body)).data)
        diary.byHand.push({ product, at: stage.now(), days });
    },

    async 'end access'({ product }) {
      const body = { user: userId, product: stage.catalog[product].slug, reason: 'A breach' };
      if ((await asAdmin('/access/end', body)).data)
        diary.byHand.push({ product, at: stage.now() });
    },

    async suspend() {
      diary.hasHadFailures = true;
      const subscription = await current(['active', 'past_due']);
      if (subscription) await asAdmin(`/subscriptions/${subscription.id}/suspend`);
    },

    async resume() {
      const subscription = await current(['suspended']);
      if (subscription) await asAdmin(`/subscriptions/${subscription.id}/resume`);
    },

    async sync() {
      const charge = chargeOf(0);
      const [payment, subscription] = [charge && (await paymentOf(charge)), await current()];
      if (payment) await asAdmin(`/payments/${payment.id}/sync`);
      if (subscription) await asAdmin(`/subscriptions/${subscription.id}/sync`);
    },

    async 'be deleted'() {
      await stage.site.app.run(
        (strapi, documentId) =>
          strapi.documents('plugin::users-permissions.user').delete({ documentId }),
        userId,
      );
      diary.deletedAt = stage.now();
    },
  };

  const faults: Fault[] = [];
  return {
    diary,
    counts,
    api,
    /** What they have seen go wrong themselves. */
    faults,
    finishWhatWaits: () => later.splice(0).forEach((act) => act()),
    async do(deed: Deed) {
      if (diary.deletedAt && NEEDS_LOGIN.includes(deed.does)) return;
      if (stage.isOtherAccount && STARTS_SOMETHING.includes(deed.does)) return;
      await deeds[deed.does](deed as never);
    },
  };
}

export type Person = ReturnType<typeof personOf>;
