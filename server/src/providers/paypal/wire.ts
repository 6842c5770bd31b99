import { z } from 'zod';

import { fromDecimal, type Money } from '../../../../contracts/money';

/** An odd detail must never keep a capture from being recorded. */
export const lenient = <Schema extends z.ZodType>(schema: Schema) =>
  schema.optional().catch(undefined);

export const shortText = lenient(
  z.string().transform((value) => value.replaceAll('\0', '').slice(0, 255).toWellFormed()),
);

export const money = z
  .object({ currency_code: z.string(), value: z.string() })
  .transform(({ value, currency_code }): Money | null => fromDecimal(value, currency_code))
  .nullable()
  .catch(null);
