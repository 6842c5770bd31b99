import { z } from 'zod';

import { fromDecimal, type Money } from '../../../../../contracts/money';
import { lenient } from '../../lenient';

export const money = z
  .object({ currency_code: z.string(), value: z.string() })
  .transform(({ value, currency_code }): Money | null => fromDecimal(value, currency_code))
  .nullable()
  .catch(null);

/** Epoch milliseconds. */
export const time = lenient(z.string().transform(Date.parse).pipe(z.number()));

export const looseLinks = lenient(
  z.array(z.object({ rel: z.string().catch(''), href: z.string().catch('') })),
);

/** The id at the end of the `up` link, if that leads to this kind of record. */
export function parentId(
  { links = [] }: { links?: z.output<typeof looseLinks> },
  kind: string,
): string | undefined {
  const href = links.find(({ rel }) => rel === 'up')?.href ?? '';
  return new RegExp(`/${kind}/([\\w-]{1,255})$`).exec(href)?.[1];
}

/** PayPal takes no fraction of a second. */
export const toSeconds = (ms: number): string => new Date(ms).toISOString().replace(/\.\d+/, '');

export const fullNameOf = (name?: { given_name?: string; surname?: string }): string | null =>
  [name?.given_name, name?.surname].filter(Boolean).join(' ') || null;
