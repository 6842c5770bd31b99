import { z } from 'zod';

const expected = (what: string) => ({
  error: (issue: { input?: unknown }) =>
    issue.input === undefined ? 'This is required.' : `This must be ${what}.`,
});

export const string = () => z.string(expected('text'));

export const oneOf = <const Values extends readonly [string, ...string[]]>(values: Values) =>
  z.enum(values, expected(`one of: ${values.join(', ')}`));

export const object = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `Unknown field "${issue.keys[0]?.slice(0, 50)}". Known: ${Object.keys(shape).join(', ')}.`
        : 'This must be a JSON object.',
  });

/** Text that every database can store as it was typed. */
export const text = (max: number) =>
  string()
    .max(max, { error: `This may be at most ${max} characters long.`, abort: true })
    .refine(
      (value) => !value.includes('\0') && value.isWellFormed(),
      'This holds a character that cannot be stored. Type it again as plain text.',
    );

export const wholeNumber = (min: number, max: number) => {
  const error = `This must be a whole number from ${min} to ${max}.`;
  const number = z.number({ error }).int({ error }).min(min, { error }).max(max, { error });
  // Forms, addresses and variables give their numbers as text.
  return z.preprocess<unknown, typeof number, number | string>(
    (value) =>
      typeof value === 'string' && /^\s*-?\d{1,16}\s*$/.test(value) ? Number(value) : value,
    number,
  );
};

export const currencyCode = () =>
  string()
    .trim()
    .toUpperCase()
    .regex(/^[A-Z]{3}$/, 'This must be a three-letter currency code, such as USD.');

export const typedAmount = () => z.union([z.string(), z.number()], expected('text, like "12.50"'));

/** A pasted id or secret. None holds a space, so spaces and invisible characters are dropped. */
export const credential = () =>
  text(512)
    .transform((value) => value.replace(/[\s\p{Cf}]/gu, ''))
    .refine(
      (value) => /^[!-~]*$/.test(value),
      'This holds characters that no key has. Copy the value again, unmasked.',
    );

export const paging = () => ({
  page: wholeNumber(1, 1_000_000).default(1),
  pageSize: wholeNumber(1, 100).default(20),
});

/** Its length is checked first, so that an endless list is refused before it is read. */
export const list = <Item>(item: z.ZodType<Item>, max: number) =>
  z
    .custom<unknown[]>(Array.isArray, expected('a list'))
    .refine(
      (items) => items.length >= 1 && items.length <= max,
      `This must have 1 to ${max} entries.`,
    )
    .pipe(z.array(item));

export const yesOrNo = () => z.union([z.boolean(), z.stringbool()], 'This must be true or false.');

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en-US', { timeZone });
    return true;
  } catch {
    return false;
  }
}

export const timeZone = () =>
  text(100)
    .trim()
    .transform((name) => name.replaceAll(' ', '_'))
    .refine(isTimeZone, 'This must be the name of a time zone, like Europe/Berlin.');

function isWebAddress(value: string): boolean {
  if (!/^https?:\/\/[^/\s\\][^\p{Cc}\\]*$/iu.test(value) || !URL.canParse(value)) return false;
  const { username, password } = new URL(value);
  return !username && !password;
}

const WHOLE_ADDRESS = 'a whole address that begins with https:// or http://';

export const webAddress = () =>
  text(2000)
    .trim()
    .refine(isWebAddress, `This must be ${WHOLE_ADDRESS}, like https://shop.example/thanks.`);

/** A list, or text with commas or spaces between. Gives the origins, with a space between. */
export const webOrigins = () =>
  z
    .union([text(5000), z.array(text(2000)).max(50)], 'This must be text or a list of addresses.')
    .transform((value) => [value].flat().flatMap((part) => part.split(/[\s,;]+/).filter(Boolean)))
    .refine((parts) => parts.every(isWebAddress), {
      error: `Each must be ${WHOLE_ADDRESS}.`,
      abort: true,
    })
    .transform((parts) => parts.map((part) => new URL(part).origin).join(' '));
