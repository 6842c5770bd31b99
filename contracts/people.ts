import { z } from 'zod';

import { object, text } from './fields';

export const MAX_NAME_LENGTH = 200;
export const MAX_ADDRESS_LENGTH = 500;

/** A field that may be left out, or left empty as a form leaves it. */
export const blankable = <Schema extends z.ZodType>(schema: Schema) =>
  z
    .preprocess(
      (value) => (typeof value === 'string' && !value.trim() ? null : value),
      schema.nullish(),
    )
    .transform((value) => value ?? null);

/** The same, but what is left out stays out, and so is no part of a request's digest. */
export const omissible = <Schema extends z.ZodType>(schema: Schema) =>
  blankable(schema)
    .transform((value) => value ?? undefined)
    .optional();

export const line = (max: number) =>
  text(max)
    .trim()
    .regex(/^[^\p{Cc}\u2028\u2029]*$/u, 'This must fit on one line.');

// Copying from a contact card or a chat brings invisible marks along.
const pasted = (max: number) =>
  text(max).transform((value) =>
    value.replace(/[\u200B\u200E\u200F\u202A-\u202E\u2066-\u2069\uFEFF]/g, '').trim(),
  );

// One address in any script, and none of the characters that separate addresses or headers.
const EMAIL = /^[^\s\p{Cc}@<>()[\]\\,;:"]+@(?:[\p{L}\p{M}\p{N}-]+\.)+[\p{L}\p{M}\p{N}-]{2,}$/u;

export const email = () =>
  pasted(254).refine(
    (value) => EMAIL.test(value),
    'This must be an address like name@example.com.',
  );

const PHONE = /^[(（]?[+＋]?[\p{Nd}\s\p{Pd}ー().（）/]+(?:,? ?(?:x|ext\.?|#) ?\p{Nd}+)?$/iu;

export const phone = () =>
  pasted(50).refine((value) => {
    const digits = value.match(/\p{Nd}/gu)?.length ?? 0;
    return PHONE.test(value) && !/\p{Cc}/u.test(value) && digits >= 4 && digits <= 25;
  }, 'This must be a phone number, like +44 20 7946 0000.');

export const customer = () =>
  object({
    name: blankable(line(MAX_NAME_LENGTH)),
    email: blankable(email()),
    phone: blankable(phone()),
  });

/** A few lines. */
export const postalAddress = () =>
  text(MAX_ADDRESS_LENGTH)
    .transform((typed) =>
      typed
        .split(/[\r\n\u2028\u2029]+/)
        .map((part) => part.replace(/\p{Cc}/gu, ' ').trim())
        .filter(Boolean),
    )
    .refine((lines) => lines.length <= 8, 'This may have at most 8 lines.')
    .transform((lines) => lines.join('\n'));
