const FORMULA = /^[\s\p{Cf}]*[=+\-@＝＋－＠]|^[\t\r\n]/u;
const CONSTANT = /^\s*(true|false|wahr|falsch|vrai|faux|#[a-z/0]+[!?]?)\s*$/i;
// It comes out of a spreadsheet as it went in. One more digit shows as 1.2E+11.
const PLAIN_NUMBER = /^(0|[1-9]\d{0,10})$/;
const FIGURES_ALONE = /^[\p{Nd}\p{Sc}\s.,:/%()'’+\-年月日]*$/u;
// The e of 12e3, and the letters of 2026-01-31T10:00Z.
const PART_OF_A_FIGURE = /(?<=[\d.,])[et](?=[+-]?\d)|(?<=\d)z$/gi;
const LANGUAGES = ['en', 'de', 'es', 'fr', 'it', 'nl', 'pl', 'pt', 'sv'];

let dateWords: Set<string> | undefined;

/** A spreadsheet reads the months of its own language. */
function isDateWord(word: string): boolean {
  dateWords ??= new Set([
    ...['am', 'pm', 'sept'],
    ...LANGUAGES.flatMap((language) =>
      (['short', 'long'] as const).flatMap((month) => {
        const { format } = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
        return Array.from({ length: 12 }, (_, index) =>
          format(Date.UTC(2000, index)).replace('.', '').toLowerCase(),
        );
      }),
    ),
  ]);
  return dateWords.has(word.toLowerCase());
}

function isNumberOrDate(value: string): boolean {
  if (!/\p{Nd}/u.test(value) || PLAIN_NUMBER.test(value)) return false;
  const withoutWords = value
    .replace(PART_OF_A_FIGURE, '')
    .replace(/\p{L}+/gu, (word) => (isDateWord(word) ? '' : word));
  return FIGURES_ALONE.test(withoutWords);
}

/** With an apostrophe first, if a spreadsheet would run it, or make a number or a date of it. */
export const asText = (value: string): string =>
  FORMULA.test(value) || CONSTANT.test(value) || isNumberOrDate(value) ? `'${value}` : value;
