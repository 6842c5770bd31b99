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
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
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
      'This holds characters that PayPal never uses. Copy the value again, unmasked.',
    );

export const paging = () => ({
  page: wholeNumber(1, 1_000_000).default(1),
  pageSize: wholeNumber(1, 100).default(20),
});
