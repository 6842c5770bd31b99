import { EMAIL, fieldsOf } from './form-fields';
import { html } from './html';
import { page, type Frame, type Page } from './page';

export interface Asking {
  /** Why the form is shown, or that it has been sent. */
  step: 'new' | 'expired' | 'sent';
  typed?: string;
  error?: string;
}

export function askForLinkPage(
  asking: Asking & Frame & { action: string; language: string | null },
): Page {
  const [{ step, typed, error, action, language }, { say }] = [asking, asking.words];
  const { input } = fieldsOf({ values: { email: typed }, errors: { email: error } });
  return page(
    say(`ask.${step}`),
    asking,
    html`<h1>${say(`ask.${step}`)}</h1>
      <p>${say(`ask.${step}.text`)}</p>
      ${
        step !== 'sent' &&
        html`<form method="post" action="${action}">
          ${language && html`<input type="hidden" name="locale" value="${language}" />`}
          ${input('email', say('link.email'), html`${EMAIL} required`)}
          <button>${say('ask.send')}</button>
        </form>`
      }`,
  );
}
