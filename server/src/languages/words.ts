import { toDecimal, type Money } from '../../../contracts/money';
import type { Interval } from '../../../contracts/storefront';
import { de } from './de';
import { en, type Key, type Phrases } from './en';
import { es } from './es';
import { fr } from './fr';
import { it } from './it';
import { nl } from './nl';
import { pt } from './pt';

export const BUILT_IN: ReadonlyMap<string, Phrases> = new Map(
  Object.entries({ en, de, fr, es, it, nl, pt }),
);

/** By language, or by language and region. */
export type OwnPhrases = Record<string, Partial<Phrases>>;

/** Money, a day and a country are written as the language writes them. */
export type Value = string | number | Money | Date | { country: string };
export type Values = Record<string, Value>;

const PLACEHOLDER = /\{(\w+)\}/g;

export const placeholdersIn = (phrase: string): string[] =>
  [...phrase.matchAll(PLACEHOLDER)].map(([, name = '']) => name);

export const languageOf = (locale: string): string => locale.split('-')[0] ?? locale;

/** All that is written for one reader. A phrase that their language lacks is in English. */
export function wordsFor(locale: string, own: OwnPhrases = {}) {
  const language = languageOf(locale);
  const isEnglish = language === 'en';
  const layers = [own[locale], own[language], BUILT_IN.get(language), own.en];

  /** English has the currency's code, which no reader can take for another currency. */
  function money(amount: string, currency: string): string {
    const [whole = '', fraction = ''] = amount.split('.');
    if (isEnglish)
      return `${whole.replace(/\B(?=(\d{3})+$)/g, ',')}${fraction && `.${fraction}`} ${currency}`;
    const digits = {
      minimumFractionDigits: fraction.length,
      maximumFractionDigits: fraction.length,
    };
    // Given as text, an amount is formatted exactly.
    return new Intl.NumberFormat(locale, { style: 'currency', currency, ...digits }).format(
      amount as unknown as number,
    );
  }

  /** A time's day in UTC, with the month in words. */
  const day = (time: string | number | Date): string =>
    new Date(time).toLocaleDateString(isEnglish ? 'en-GB' : locale, {
      dateStyle: 'long',
      timeZone: 'UTC',
    });

  let countries: Intl.DisplayNames | undefined;
  const country = (code: string): string =>
    (countries ??= new Intl.DisplayNames(locale, { type: 'region' })).of(code) ?? code;

  function show(value: Value): string {
    if (typeof value !== 'object') return String(value);
    if (value instanceof Date) return day(value);
    return 'country' in value ? country(value.country) : money(toDecimal(value), value.currency);
  }

  const phrase = (key: Key): string => layers.find((each) => each?.[key])?.[key] ?? en[key];
  const say = (key: Key, values: Values = {}): string =>
    phrase(key).replace(PLACEHOLDER, (all, name: string) => show(values[name] ?? all));

  return {
    ...{ locale, isEnglish, phrase, say, money, day, country },
    percent: (text: string): string =>
      new Intl.NumberFormat(locale, {
        style: 'unit',
        unit: 'percent',
        maximumFractionDigits: 4,
      }).format(Number(text)),
    cycle: (interval: Interval, count: number): string =>
      say(count === 1 ? `cycle.${interval}` : `cycle.${interval}s`, { count }),
  };
}

export type Words = ReturnType<typeof wordsFor>;
