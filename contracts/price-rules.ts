// Discount codes, tax rates and shipping rates, as they are typed.
import { z } from 'zod';

import { filled, LARGEST_COUNT } from './catalog';
import { readCountry } from './countries';
import { currencyCode, oneOf, text, typedAmount, wholeNumber } from './fields';
import { blankable, line } from './people';
import { DURATIONS, EVERYWHERE } from './totals';

const NO_COUNTRY = 'This must be a country, like DE or Germany.';

/** In capitals, and without the spaces and invisible marks that copying brings along. */
export const typedCode = () =>
  z.preprocess(
    (value) => (typeof value === 'number' ? String(value) : value),
    text(200).transform((typed) =>
      typed
        .normalize('NFKC')
        .replace(/[\s\p{Cf}]/gu, '')
        .replace(/\p{Pd}/gu, '-')
        .toUpperCase(),
    ),
  );

export const country = () =>
  text(100).transform((typed, context) => {
    const code = readCountry(typed);
    if (!code) context.addIssue(NO_COUNTRY);
    return code ?? z.NEVER;
  });

/** `CA` and `US-CA` are the same. */
export const region = () =>
  line(50).transform((typed) => typed.toUpperCase().replace(/^[A-Z]{2}-(?=[A-Z\d]{1,3}$)/, ''));

/** Gives plain text without needless zeros, like `7.5`. */
const percent = () =>
  typedAmount().transform((typed, context) => {
    const [, whole, fraction = ''] =
      /^(\d{1,3}|(?=[.,]\d))(?:[.,](\d{0,4})0*)?%?$/.exec(
        String(typed)
          .slice(0, 50)
          .replace(/\s+(?=%|$)|^\s+/g, ''),
      ) ?? [];
    const value = Number(`0${whole}.${fraction}`);
    if (whole !== undefined && value <= 100) return String(value);
    context.addIssue(
      'This must be a percentage from 0 to 100 with at most four decimals, like 7.5.',
    );
    return z.NEVER;
  });

const time = () =>
  z.union([z.date(), z.string(), z.number()]).pipe(z.coerce.date('This must be a date and time.'));

export const discountFields = z
  .object({
    code: filled(
      typedCode().refine(
        (code) => /^[\p{L}\p{N}_-]{1,64}$/u.test(code),
        'Use up to 64 letters, digits and hyphens, like SUMMER-10.',
      ),
    ),
    percentOff: blankable(percent().refine(Number, 'This must be more than zero.')),
    amountOff: blankable(typedAmount()),
    currency: blankable(currencyCode()),
    startsAt: blankable(time()),
    endsAt: blankable(time()),
    maxUses: blankable(wholeNumber(1, LARGEST_COUNT)),
    duration: blankable(oneOf(DURATIONS)),
  })
  .superRefine(({ percentOff, amountOff, currency, startsAt, endsAt }, context) => {
    const refuse = (field: string, message: string) =>
      context.addIssue({ code: 'custom', path: [field], message });
    if ((percentOff === null) === (amountOff === null))
      refuse('percentOff', 'A code takes off a percentage or an amount: fill in one of them.');
    if (amountOff !== null && !currency) refuse('currency', 'An amount needs its currency.');
    if (startsAt && endsAt && endsAt <= startsAt) refuse('endsAt', 'This must be after the start.');
  });

export const taxRateFields = z.object({
  country: filled(country()),
  region: blankable(region()),
  category: blankable(line(100)),
  name: blankable(line(100)),
  percent: filled(percent()),
});

const isList = (part: string): boolean => part.split(/\s+/).every((word) => word.length <= 2);

/** A list, or text with commas or spaces between. */
const countries = () =>
  z
    .union([text(5000), z.array(text(100)).max(300)], {
      error: ({ input }) => (input ? 'This must be text or a list.' : 'This is required.'),
    })
    .transform((value, context) => {
      const typed = [value]
        .flat()
        .flatMap((part) => part.split(/[,;\n]/))
        .flatMap((part) => (isList(part) ? part.split(/\s+/).filter(Boolean) : part.trim()));
      const codes = typed.map((each) => (each === EVERYWHERE ? each : readCountry(each)));
      const unknown = typed[codes.indexOf(undefined)];
      if (unknown)
        context.addIssue(`"${unknown.slice(0, 50)}" is no country. Write them like DE, AT, CH.`);
      else if (codes.length === 0) context.addIssue('This is required.');
      return [...new Set(codes.flatMap((code) => code ?? []))];
    });

export const shippingRateFields = z.object({
  countries: filled(countries()),
  amount: filled(typedAmount()),
  currency: filled(currencyCode()),
  freeAbove: blankable(typedAmount()),
});
