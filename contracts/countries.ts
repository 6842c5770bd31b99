const NO_COUNTRIES = ['EU', 'EZ', 'QO', 'UN', 'XA', 'XB', 'ZZ'];
const ALSO_KNOWN_AS: Record<string, string> = {
  uk: 'GB',
  el: 'GR',
  usa: 'US',
  holland: 'NL',
  czechrepublic: 'CZ',
  turkey: 'TR',
  greatbritain: 'GB',
  unitedstatesofamerica: 'US',
};
const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt'];
const LETTERS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];

const namesIn = (language: string) =>
  new Intl.DisplayNames(language, { type: 'region', fallback: 'none' });

let codes: string[] | undefined;

/** Two letters each. The runtime's own list, without groups of countries and former ones. */
export function countryCodes(): string[] {
  const names = codes ? undefined : namesIn('en');
  return (codes ??= LETTERS.flatMap((first) => LETTERS.map((second) => first + second)).filter(
    (code) =>
      names?.of(code) &&
      !NO_COUNTRIES.includes(code) &&
      new Intl.Locale(`und-${code}`).region === code,
  ));
}

const plain = (name: string): string =>
  name
    .replace(/\band\b|^the\b/gi, '')
    .normalize('NFKD')
    .replace(/\P{L}/gu, '')
    .toLowerCase();

let byName: Map<string, string> | undefined;

/** From a code, or from a name in one of the plugin's languages. */
export function readCountry(typed: string): string | undefined {
  const word = plain(typed);
  if (countryCodes().includes(word.toUpperCase())) return word.toUpperCase();
  byName ??= new Map([
    ...LANGUAGES.map(namesIn).flatMap((names) =>
      countryCodes().map((code) => [plain(names.of(code) ?? code), code] as const),
    ),
    ...Object.entries(ALSO_KNOWN_AS),
  ]);
  return byName.get(word);
}
