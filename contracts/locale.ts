import { z } from 'zod';

import { text } from './fields';

/** A language with its region, if it names one: `de` or `de-CH`. */
export function readLocale(typed: string): string | undefined {
  try {
    const { language, region } = new Intl.Locale(typed.trim().replaceAll('_', '-'));
    return /^[a-z]{2,3}$/.test(language ?? '')
      ? [language, region].filter(Boolean).join('-')
      : undefined;
  } catch {
    return undefined;
  }
}

export const locale = () =>
  text(50).transform((typed, context) => {
    const tag = readLocale(typed);
    if (!tag) context.addIssue('This must be a language tag, like de or de-CH.');
    return tag ?? z.NEVER;
  });
