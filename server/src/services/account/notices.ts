import type { SubscriptionEventName } from '../../../../contracts/events';
import { email } from '../../../../contracts/people';
import type { MailField } from '../../../../contracts/settings';
import type { SubscriptionSummary } from '../../../../contracts/subscriptions';
import { hasTerm } from '../../domain/paid-time';
import { toSubscriptionSummary } from '../../domain/subscription';
import type { App } from '../../host/app';
import type { Store } from '../../store';
import { claimMail, NOTICES, type NoticeName } from '../../views/mails';
import type { BuiltIn } from '../events/handlers';
import type { Settings } from '../settings/settings';
import type { SubscriptionLedger } from '../subscriptions/subscription-ledger';
import type { AccountLinks } from './account-links';

const isAhead = ({ state, paidThrough }: SubscriptionSummary): boolean =>
  state === 'active' && Date.parse(paidThrough ?? '') > Date.now();

/** Each with its setting. A mail can be delayed, and so is sent only while it is still true. */
const RULES: Record<NoticeName, [MailField, (now: SubscriptionSummary) => boolean]> = {
  payment_failed: [
    'mailPaymentFailed',
    ({ state }) => state === 'past_due' || state === 'suspended' || state === 'failed',
  ],
  trial_ending: ['mailTrialEnding', isAhead],
  renewal_coming: ['mailRenewalComing', isAhead],
  cancelled: ['mailCancelled', ({ state }) => state === 'cancelled'],
};

interface Needs {
  store: Store;
  app: App;
  settings: Settings;
  subscriptionLedger: SubscriptionLedger;
  accountLinks: AccountLinks;
}

/** The mails that tell a buyer what to do next. Each has a link to their account page. */
export function createNotices({ store, app, settings, subscriptionLedger, accountLinks }: Needs) {
  function toSubscriber(name: NoticeName): BuiltIn<SubscriptionEventName> {
    const [setting, isStillTrue] = RULES[name];
    return {
      transactional: false,
      when: async () => (await settings.current())[setting],
      async run({ subscription: { id, userId } }) {
        const record = await store.subscriptions.find(id);
        const subscription = record && toSubscriptionSummary(record);
        const to = email().safeParse((await store.users.emailsOf([userId])).get(userId)).data;
        const { brandName, environment } = await settings.current();
        if (!to || subscription?.environment !== environment || !isStillTrue(subscription)) return;
        const frame = { brandName, environment, url: await accountLinks.issue(to) };
        await app.mail({ to, ...NOTICES[name](subscription, frame) });
        await subscriptionLedger.timeline.add(id, { what: `mailed_${name}` });
      },
    };
  }

  /** The payment link has promised this mail, so it is not a setting. */
  const toGuest: BuiltIn<'payment.completed'> = {
    transactional: false,
    when: ({ payment: { kind, userId, items } }) =>
      kind === 'link' && userId === null && items.some(({ months }) => months),
    async run({ payment: { id } }) {
      // Read again, since it may have been claimed or erased since.
      const payment = await store.payments.find(id);
      const to = email().safeParse(payment?.customerEmail ?? payment?.payerEmail).data;
      if (!to || !payment || payment.userId || !hasTerm(payment)) return;
      const [{ brandName }, { environment }] = [await settings.current(), payment];
      const frame = { brandName, environment, url: await accountLinks.issue(to) };
      await app.mail({ to, ...claimMail(payment.description, frame) });
    },
  };

  const names = Object.keys(RULES) as NoticeName[];
  return {
    toGuest,
    toSubscribers: names.map((name) => [`subscription.${name}`, toSubscriber(name)] as const),
  };
}
