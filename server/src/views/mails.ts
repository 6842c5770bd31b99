import type { SubscriptionSummary } from '../../../contracts/subscriptions';
import { html, showCycle, showDay, showMoney } from './html';
import type { Frame } from './page';

/** `url` is that of the reader's account page. */
type MailFrame = Frame & { url: string };
/** A paragraph, or a link on a line of its own. */
type Part = string | { label: string; url: string } | false | null;

export const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();

function mail(subject: string, { brandName, environment }: Frame, given: Part[]) {
  const test = environment === 'sandbox' && 'This is a test. No real money moves.';
  const parts = [...given, brandName, test].flatMap((part) => part || []);
  return {
    subject: oneLine(brandName ? `${brandName}: ${subject}` : subject),
    text: parts
      .map((part) => (typeof part === 'string' ? part : `${part.label}:\n${part.url}`))
      .join('\n\n'),
    html: html`<div style="font: 16px/1.5 sans-serif; max-width: 480px">
      ${parts.map((part) =>
        typeof part === 'string'
          ? html`<p>${part}</p>`
          : html`<p><a href="${part.url}">${part.label}</a></p>`,
      )}
    </div>`.text,
  };
}

const KEEP_IT = 'Anyone who has it can see your purchases, so do not pass it on.';
const FOR_A_WEEK = `The link to your account works for seven days. ${KEEP_IT}`;

export const accountMail = (frame: MailFrame) =>
  mail('Your account', frame, [
    { label: 'See your purchases, receipts and subscriptions', url: frame.url },
    `This link works for one hour. ${KEEP_IT} If you did not ask for it, you can ignore this mail.`,
  ]);

export const claimMail = (name: string | null, frame: MailFrame) =>
  mail('Start using your purchase', frame, [
    `Thank you for buying ${name ?? 'from us'}. To use it, add it to your account on our site. Time that you have bought begins when you do.`,
    { label: 'Claim your purchase', url: frame.url },
    FOR_A_WEEK,
  ]);

function nextCharge(subscription: SubscriptionSummary): string {
  const { nextPlan, currency } = subscription;
  const { name, amount, interval, intervalCount } = nextPlan?.startsAt ? nextPlan : subscription;
  return `${name} at ${showMoney(amount, currency)} ${showCycle(interval, intervalCount)}`;
}

const coming = (subscription: SubscriptionSummary, { url }: MailFrame): Part[] => [
  `On ${showDay(subscription.paidThrough ?? '')} you will be charged for ${nextCharge(subscription)}, less any discount or credit that you have. To go on, you need do nothing.`,
  { label: 'Cancel, or change how you pay', url },
  FOR_A_WEEK,
];

const accessLeft = ({ accessUntil }: SubscriptionSummary): Part =>
  !!accessUntil &&
  Date.parse(accessUntil) > Date.now() &&
  `You keep your access until ${showDay(accessUntil)}.`;

export const NOTICES = {
  payment_failed(subscription, frame) {
    const { name, state, payUrl } = subscription;
    const isOver = state === 'failed' || (state === 'suspended' && !payUrl);
    return mail('Your payment has not gone through', frame, [
      `We could not take the payment for your subscription to ${name}.`,
      isOver && 'It will not be tried again. To go on, subscribe again on our site.',
      accessLeft(subscription),
      !!payUrl && { label: 'Pay now, or confirm the payment with your bank', url: payUrl },
      !isOver && { label: 'Change how you pay', url: frame.url },
      !isOver && FOR_A_WEEK,
    ]);
  },

  trial_ending: (subscription, frame) =>
    mail('Your trial ends soon', frame, [
      `Your trial of ${subscription.name} ends soon.`,
      ...coming(subscription, frame),
    ]),

  renewal_coming: (subscription, frame) =>
    mail('Your subscription renews soon', frame, [
      `Your subscription to ${subscription.name} renews soon.`,
      ...coming(subscription, frame),
    ]),

  cancelled: (subscription, frame) =>
    mail('Your subscription is cancelled', frame, [
      `Your subscription to ${subscription.name} is cancelled, and will not be charged again.`,
      accessLeft(subscription),
      {
        label: subscription.canReactivate ? 'Undo this, or see your account' : 'See your account',
        url: frame.url,
      },
      FOR_A_WEEK,
    ]),
} satisfies Record<string, (subscription: SubscriptionSummary, frame: MailFrame) => unknown>;

export type NoticeName = keyof typeof NOTICES;
