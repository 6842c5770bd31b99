import { readLocale } from '../../../../contracts/locale';
import type { Environment } from '../../../../contracts/plugin';
import type { Addresses } from '../../config/addresses';
import type { Configuration } from '../../config/started';
import { BUILT_IN, languageOf, wordsFor, type Words } from '../../languages/words';
import type { Frame } from '../../views/page';
import type { Settings } from './settings';

const WISHES_READ = 20;

interface Needs {
  config: Configuration;
  addresses: Addresses;
  settings: Settings;
}

/** The language that a buyer is spoken to in, and the site's look. */
export function createLanguages({
  config: { phrases, defaultLocale },
  addresses,
  settings,
}: Needs) {
  const isSpoken = (locale: string): boolean =>
    BUILT_IN.has(languageOf(locale)) ||
    [locale, languageOf(locale)].some((tag) => Object.hasOwn(phrases, tag));

  const words = (locale: string | null): Words =>
    wordsFor(locale && isSpoken(locale) ? locale : defaultLocale, phrases);

  return {
    words,

    /**
     * The locale that was named, or else the first that the browser asks for and the site speaks.
     * Null where nothing speaks for another than the default, so that a provider chooses its own.
     */
    choose(named: unknown, wishes: string[]): string | null {
      const locale = typeof named === 'string' && named.length <= 50 && readLocale(named);
      if (locale) return locale;
      const wished = wishes
        .slice(0, WISHES_READ)
        .flatMap((each) => readLocale(each) ?? [])
        .find(isSpoken);
      // English is written alike in every region, unless the site has phrases for one.
      const isAlike = (tag: string) =>
        tag === defaultLocale ||
        ([tag, defaultLocale].every((each) => languageOf(each) === 'en') &&
          !Object.hasOwn(phrases, tag));
      return wished && !isAlike(wished) ? wished : null;
    },

    /** What every page and mail is set in. */
    async frame(locale: string | null, environment?: Environment): Promise<Frame> {
      const { brandName, brandColor, logoUrl, ...current } = await settings.current();
      return {
        ...{ brandName, brandColor, words: words(locale) },
        logoUrl: logoUrl?.startsWith('/') ? addresses.site() + logoUrl : logoUrl,
        environment: environment ?? current.environment,
      };
    },
  };
}

export type Languages = ReturnType<typeof createLanguages>;
