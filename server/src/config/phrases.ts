import { z } from 'zod';

import { readLocale } from '../../../contracts/locale';
import { PLACEHOLDERS } from '../../../contracts/plugin';
import { en, type Key } from '../languages/en';
import { placeholdersIn, type OwnPhrases } from '../languages/words';

const RECEIPT: string[] = ['receipt.subject', 'receipt.message'];

function problemOf(key: string, phrase: string): string | undefined {
  if (!Object.hasOwn(en, key)) return 'There is no such phrase.';
  const known: readonly string[] = RECEIPT.includes(key)
    ? PLACEHOLDERS
    : placeholdersIn(en[key as Key]);
  const unknown = placeholdersIn(phrase).find((name) => !known.includes(name));
  return unknown && `It has no {${unknown}}. In English it is: ${en[key as Key]}`;
}

const SHAPE = "This must be like { de: { 'link.continue': 'Weiter' } }.";

export const ownPhrases = z
  .record(z.string(), z.record(z.string(), z.string(SHAPE), SHAPE), SHAPE)
  .transform((given, context): OwnPhrases => {
    const entries = Object.entries(given).map(([typed, phrases]) => {
      const locale = readLocale(typed);
      if (!locale) context.addIssue(`phrases: "${typed}" is no language tag, like pl or de-CH.`);
      for (const [key, phrase] of Object.entries(phrases)) {
        const problem = problemOf(key, phrase);
        if (problem) context.addIssue(`phrases: "${key}" of ${typed}: ${problem}`);
      }
      return [locale ?? typed, phrases] as const;
    });
    return Object.fromEntries(entries);
  });
