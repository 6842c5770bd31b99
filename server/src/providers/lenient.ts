import { z } from 'zod';

/** An odd detail must never keep a capture from being recorded. */
export const lenient = <Schema extends z.ZodType>(schema: Schema) =>
  schema.optional().catch(undefined);

export const shortText = lenient(
  z.string().transform((value) => value.replaceAll('\0', '').slice(0, 255).toWellFormed()),
);

/** An id in an event, which is only ever looked up. */
export const looseId = lenient(z.string().regex(/^[\w-]{1,255}$/));
export const eventId = z.string().regex(/^[!-~]{1,255}$/);
export const eventType = z.string().regex(/^[ -~]{1,255}$/);

/** Gives nothing when the text is no JSON of this shape. */
export function readJson<Schema extends z.ZodType>(
  schema: Schema,
  text: string,
): z.output<Schema> | undefined {
  try {
    return schema.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}

/** PayPal has a code of its own for China. */
export const countryText = lenient(
  z
    .string()
    .regex(/^[A-Z][A-Z2]$/)
    .transform((code) => (code === 'C2' ? 'CN' : code)),
);
