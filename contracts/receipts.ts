import { text } from './fields';
import { line } from './people';
import { PLACEHOLDERS } from './plugin';

export type Placeholder = (typeof PLACEHOLDERS)[number];

export const PLACEHOLDER = /\{\s*(\w{1,40})\s*\}/g;

export const DEFAULT_RECEIPT = {
  subject: 'Your receipt for {amount}',
  message: 'Hello {name},\n\nThank you. We have received your payment of {amount}.',
};

const hasKnownPlaceholders = (value: string): boolean =>
  [...value.matchAll(PLACEHOLDER)].every(([, name]) =>
    PLACEHOLDERS.some((known) => known === name),
  );

const UNKNOWN = `The placeholders are ${PLACEHOLDERS.map((name) => `{${name}}`).join(', ')}.`;

export const receiptSubject = () => line(200).refine(hasKnownPlaceholders, UNKNOWN);
export const receiptMessage = () => text(5000).trim().refine(hasKnownPlaceholders, UNKNOWN);
