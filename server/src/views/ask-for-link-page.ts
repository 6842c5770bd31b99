import { html } from './html';
import { EMAIL, field } from './link-page';
import { page, type Frame } from './page';

export interface Asking {
  /** Why the form is shown, or that it has been sent. */
  step: 'new' | 'expired' | 'sent';
  typed?: string;
  error?: string;
}

const WORDS: Record<Asking['step'], [title: string, text: string]> = {
  new: [
    'Your account',
    'Enter the address that you bought with, and we will mail you a link to your purchases and subscriptions.',
  ],
  expired: ['This link no longer works', 'Enter your address, and we will mail you a new one.'],
  sent: [
    'Look in your mailbox',
    'If this address has bought from us, a link is on its way. It works for one hour, and we send at most three an hour.',
  ],
};

export function askForLinkPage(asking: Asking & Frame & { action: string }): string {
  const { step, typed, error, action } = asking;
  const [title, text] = WORDS[step];
  const attempt = { values: { email: typed }, errors: { email: error } };
  return page(
    title,
    asking,
    html`<h1>${title}</h1>
      <p>${text}</p>
      ${
        step !== 'sent' &&
        html`<form method="post" action="${action}">
          ${field('email', html`E-mail`, html`${EMAIL} required`, attempt)}
          <button>Mail me a link</button>
        </form>`
      }`,
  );
}
