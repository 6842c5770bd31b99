import { z } from 'zod';
import { invalid } from './errors';

type Tree = { [name: string]: Tree | string };

/** Reads `a[b][0]=c`. A list comes out as an object with numbers for names. */
export function readForm(form: URLSearchParams): Tree {
  const root = Object.create(null) as Tree;
  for (const [name, value] of form) {
    const path = name.replaceAll(']', '').split('[');
    let node = root;
    for (const step of path.slice(0, -1)) {
      const next = node[step];
      node = node[step] = typeof next === 'object' ? next : (Object.create(null) as Tree);
    }
    node[path.at(-1) || String(Object.keys(node).length)] = value;
  }
  return root;
}

export const list = <Item extends z.ZodType>(item: Item) =>
  z.record(z.string(), item).transform((items) => Object.values(items));
export const count = z.string().regex(/^\d+$/).transform(Number);
export const flag = z.stringbool();
export const metadata = z.record(z.string().max(40), z.string().max(500)).default({});
export const expand = list(z.string()).default([]);
export const currency = z.string().regex(/^[a-z]{3}$/);

export const intentFields = {
  capture_method: z.enum(['automatic', 'automatic_async', 'manual']).default('automatic_async'),
  description: z.string().max(1000).nullable().default(null),
  metadata,
};

/** Stripe converts to the account's currency first. Here, every unit is taken for a cent. */
export function checkAmount(amount: number): void {
  if (amount < 30)
    throw invalid('The amount is below the least that can be charged.', 'amount_too_small');
  if (amount >= 1e12)
    throw invalid('The amount is above the most that can be charged.', 'amount_too_large');
}

export const locale = z.enum(
  `auto bg cs da de el en en-GB es es-419 et fi fil fr fr-CA hr hu id it ja ko lt lv ms mt nb nl pl pt
  pt-BR ro ru sk sl sv th tr vi zh zh-HK zh-TW`.split(/\s+/),
);
