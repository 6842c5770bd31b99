import type { SubscriptionEventName } from '../../../../contracts/events';
import { email } from '../../../../contracts/people';
import type { MailField } from '../../../../contracts/settings';
import type { Subscription } from '../../../../contracts/subscriptions';
import { hasStalled } from '../../domain/beginning';
import { needsUser } from '../../domain/paid-time';
import { KEPT_STATES } from '../../domain/payment';
import type { SubscriptionRecord } from '../../domain/subscription';
import { isReplaced, toSubscriptionSummary } from '../../domain/subscription-summary';
import type { Store } from '../../store';
import { claimMail, NOTICES, type NoticeName } from '../../views/mails';
import type { BuiltIn } from '../events/handlers';
import type { Settings } from '../settings/settings';
import type { SubscriptionLedger } from '../subscriptions/subscription-ledger';
import type { AccountLinks } from './account-links';

/** `then` is the subscription as its event had it. `hasHeir` when another now runs for its product. */
type IsTrue = (now: SubscriptionRecord, then: Subscription, hasHeir: boolean) => boolean;

const isStillAhead: IsTrue = ({ state, paidThrough }, then) =>
  state === 'active' &&
  paidThrough === Date.parse(then.paidThrough ?? '') &&
  paidThrough > Date.now();

/** Each with its setting. A mail can be delayed, and so is sent only while it is still true. */
const RULES: Record<NoticeName, [MailField, IsTrue]> = {
  payment_failed: [
    'mailPaymentFailed',
    (now) => now.state === 'past_due' || now.state === 'failed' || hasStalled(now),
  ],
  trial_ending: ['mailTrialEnding', isStillAhead],
  renewal_coming: ['mailRenewalComing', isStillAhead],
  cancelled: ['mailCancelled', (now, _, hasHeir) => now.state === 'cancelled' && !hasHeir],
};

interface Needs {
  store: Store;
  settings: Settings;
  subscriptionLedger: SubscriptionLedger;
  accountLinks: AccountLinks;
}

/** The mails that tell a buyer what to do next. Each has a link to their account page. */
export function createNotices({ store, settings, subscriptionLedger, accountLinks }: Needs) {
  function toSubscriber(name: NoticeName): BuiltIn<SubscriptionEventName> {
    const [setting, isStillTrue] = RULES[name];
    return {
      transactional: false,
      when: async (_, current) => (await current())[setting],
      async run({ subscription: then }) {
        const [{ id, userId }, environment] = [then, await settings.environment()];
        const record = await store.subscriptions.find(id);
        const own = await store.subscriptions.ofUser(userId, environment);
        const to = email().safeParse((await store.users.emailsOf([userId])).get(userId)).data;
        if (!to || record?.environment !== environment) return;
        const products = await store.grants.productsFor(own.map(({ terms }) => terms));
        if (!isStillTrue(record, then, isReplaced(record, own, products))) return;
        await accountLinks.mail({ to, language: record.language }, (frame, url) =>
          NOTICES[name](toSubscriptionSummary(record), frame, url),
        );
        await subscriptionLedger.timeline.add(id, { what: `mailed_${name}` });
      },
    };
  }

  /** The payment link has promised this mail, so it is not a setting. */
  const toGuest: BuiltIn<'payment.completed'> = {
    transactional: false,
    when: ({ payment: { kind, userId, items } }) =>
      kind === 'link' && userId === null && items.some(({ months, entry }) => months || entry),
    async run({ payment: { id } }) {
      // Read again, since it may have been claimed, refunded or erased since.
      const payment = await store.payments.find(id);
      const to = email().safeParse(payment?.customerEmail ?? payment?.payerEmail).data;
      if (!to || !payment || !needsUser(payment) || payment.userId) return;
      if (!KEPT_STATES.includes(payment.state)) return;
      const { language, environment } = payment;
      await accountLinks.mail({ to, language, environment }, (frame, url) =>
        claimMail(payment.description, frame, url),
      );
    },
  };

  const names = Object.keys(RULES) as NoticeName[];
  return {
    toGuest,
    toSubscribers: names.map((name) => [`subscription.${name}`, toSubscriber(name)] as const),
  };
}
