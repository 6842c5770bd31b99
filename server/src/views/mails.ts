import type { SubscriptionSummary } from '../../../contracts/subscriptions';
import type { Key } from '../languages/en';
import type { Words } from '../languages/words';
import { html } from './html';
import type { Frame } from './page';

/** A paragraph, or a link on a line of its own. */
type Part = string | { label: Key; url: string } | false | null;

export const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();

function mail(title: Key, { words, brandName, environment }: Frame, given: Part[]) {
  const { say, locale } = words;
  const parts = [...given, brandName, environment === 'sandbox' && say('mail.test')].flatMap(
    (part) => part || [],
  );
  return {
    subject: oneLine(brandName ? `${brandName}: ${say(title)}` : say(title)),
    text: parts
      .map((part) => (typeof part === 'string' ? part : `${say(part.label)}:\n${part.url}`))
      .join('\n\n'),
    html: html`<div lang="${locale}" style="font: 16px/1.5 sans-serif; max-width: 480px">
      ${parts.map((part) =>
        typeof part === 'string'
          ? html`<p>${part}</p>`
          : html`<p><a href="${part.url}">${say(part.label)}</a></p>`,
      )}
    </div>`.text,
  };
}

// In each of these, `url` is that of the reader's account page.

export const accountMail = (frame: Frame, url: string) =>
  mail('mail.account', frame, [
    { label: 'mail.account.link', url },
    frame.words.say('mail.account.text'),
  ]);

export const claimMail = (name: string | null, frame: Frame, url: string) =>
  mail('mail.claim', frame, [
    frame.words.say('mail.claim.text', { name: name ?? frame.words.say('account.claim.unnamed') }),
    { label: 'mail.claim.link', url },
    frame.words.say('mail.forAWeek'),
  ]);

function coming(
  subscription: SubscriptionSummary,
  { say, day, money, cycle }: Words,
  url: string,
): Part[] {
  const { nextPlan, currency, paidThrough } = subscription;
  const { name, amount, interval, intervalCount } = nextPlan?.startsAt ? nextPlan : subscription;
  const price = `${money(amount, currency)} ${cycle(interval, intervalCount)}`;
  return [
    say('mail.coming', { day: day(paidThrough ?? ''), name, price }),
    { label: 'mail.coming.link', url },
    say('mail.forAWeek'),
  ];
}

const accessLeft = ({ accessUntil }: SubscriptionSummary, { say }: Words): Part =>
  !!accessUntil &&
  Date.parse(accessUntil) > Date.now() &&
  say('mail.accessLeft', { day: new Date(accessUntil) });

type Notice = (
  subscription: SubscriptionSummary,
  frame: Frame,
  url: string,
) => ReturnType<typeof mail>;

const reminder =
  (of: 'trial' | 'renewal'): Notice =>
  (subscription, frame, url) =>
    mail(`mail.${of}`, frame, [
      frame.words.say(`mail.${of}.text`, { name: subscription.name }),
      ...coming(subscription, frame.words, url),
    ]);

export const NOTICES = {
  payment_failed(subscription, frame, url) {
    const [{ name, state, payUrl }, { say }] = [subscription, frame.words];
    const isOver = state === 'failed' || (state === 'suspended' && !payUrl);
    return mail('mail.failed', frame, [
      say('mail.failed.text', { name }),
      isOver && say('mail.failed.over'),
      accessLeft(subscription, frame.words),
      !!payUrl && { label: 'mail.failed.link', url: payUrl },
      !isOver && { label: 'account.portal', url },
      !isOver && say('mail.forAWeek'),
    ]);
  },

  trial_ending: reminder('trial'),
  renewal_coming: reminder('renewal'),

  cancelled: (subscription, frame, url) =>
    mail('mail.cancelled', frame, [
      frame.words.say('mail.cancelled.text', { name: subscription.name }),
      accessLeft(subscription, frame.words),
      { label: subscription.canReactivate ? 'mail.cancelled.undo' : 'mail.cancelled.link', url },
      frame.words.say('mail.forAWeek'),
    ]),
} satisfies Record<string, Notice>;

export type NoticeName = keyof typeof NOTICES;
