import { errors } from '@strapi/utils';
import type { z } from 'zod';

import { toDecimal } from '../../../contracts/money';
import type { FieldError } from '../../../contracts/plugin';
import { WAITS_FOR_MOVE } from '../domain/site';
import type { Key } from '../languages/en';
import { wordsFor, type Values } from '../languages/words';

const MAX_PROBLEMS_TOLD = 10;

/** An error whose HTTP status Strapi has no class for. */
export class StatusError extends errors.ApplicationError<string, string, Record<string, unknown>> {
  constructor(
    readonly status: number,
    name: string,
    message: string,
    details: Record<string, unknown> = {},
  ) {
    super(message, details);
    this.name = name;
  }
}

export const conflict = (message: string): StatusError =>
  new StatusError(409, 'ConflictError', message);

export const keyReused = (what: string): StatusError =>
  conflict(`This Idempotency-Key was used for a different ${what}. Send a new key.`);

export class OutOfStockError extends StatusError {
  constructor(name: string, price: string | null) {
    super(409, 'OutOfStockError', `There is not enough in stock of "${name}".`, { price });
  }
}

/** The record is a live one of another address. */
export class ElsewhereError extends StatusError {
  constructor(message = WAITS_FOR_MOVE) {
    super(409, 'SiteAddressError', message);
  }
}

/** The record belongs to another account than that of the credentials in force. */
export class UnreachableError extends StatusError {
  constructor(more = '') {
    const message =
      "The provider does not show this record to the site's present credentials, so nothing has changed there.";
    super(409, 'UnreachableError', `${message} ${more}`.trim());
  }
}

export function tooMany(retryAfter: number): StatusError {
  const wait = retryAfter > 90 ? `${Math.ceil(retryAfter / 60)} minutes` : `${retryAfter} seconds`;
  const message = `There have been too many attempts. Try again in ${wait}.`;
  return new StatusError(429, 'RateLimitError', message, { retryAfter });
}

// A package manager may give the plugin its own copy of @strapi/utils, whose classes the app does
// not recognise. It does honour these two properties.
const exposed = (error: Error, status: number): Error =>
  Object.assign(error, { status, expose: true });

export const badRequest = (message: string): Error =>
  exposed(new errors.ValidationError(message), 400);

export const notFound = (message: string): Error => exposed(new errors.NotFoundError(message), 404);

export const forbidden = (message: string): Error =>
  exposed(new errors.ForbiddenError(message), 403);

function validationError(problems: { path: string[]; message: string }[]): Error {
  const list: FieldError[] = problems.map((problem) => ({ ...problem, name: 'ValidationError' }));
  const summary = list.map(({ path, message }) =>
    path.length ? `${path.join('.')}: ${message}` : message,
  );
  return exposed(new errors.ValidationError(summary.join(' '), { errors: list }), 400);
}

export const invalidField = (field: string, message: string): Error =>
  validationError([{ path: field.split('.'), message }]);

const phrases = new WeakMap<object, { key: Key; values: Values }>();

/** A 400 that a hosted page can say in its reader's language. */
export function refusal(field: string, key: Key, values: Values = {}): Error {
  const plain = Object.entries(values).map(([name, value]) => [
    name,
    value instanceof Object && 'minor' in value ? `${toDecimal(value)} ${value.currency}` : value,
  ]);
  const error = invalidField(field, wordsFor('en').say(key, Object.fromEntries(plain) as Values));
  // A front end can word these itself.
  if (key.startsWith('code.'))
    Object.assign((error as errors.ValidationError).details as object, { reason: key });
  phrases.set(error, { key, values });
  return error;
}

export const phraseOf = (error: unknown) =>
  error instanceof Object ? phrases.get(error) : undefined;

export const isCodeRefusal = (error: unknown): boolean =>
  phraseOf(error)?.key.startsWith('code.') ?? false;

export function parseInput<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw validationError(
    result.error.issues
      .slice(0, MAX_PROBLEMS_TOLD)
      .map(({ path, message }) => ({ path: path.map(String), message })),
  );
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);
