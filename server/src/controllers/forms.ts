import type { FieldError } from '../../../contracts/plugin';
import { StatusError } from '../errors';
import { toVisitor } from '../middlewares/answers';
import type { HttpContext } from './http';

/** A refusal as a hosted page shows it: by field, or under `''` for the whole. Any other error is thrown on. */
export function explain(
  ctx: HttpContext,
  thrown: unknown,
  fields: readonly string[] = [],
): { status: number; errors: Record<string, string> } {
  const error = toVisitor(thrown);
  if (error instanceof StatusError) {
    const { retryAfter } = error.details;
    if (typeof retryAfter === 'number') ctx.set('Retry-After', String(retryAfter));
    return { status: error.status, errors: { '': error.message } };
  }
  if (error instanceof Error && error.name === 'NotFoundError')
    return { status: 404, errors: { '': error.message } };
  if (!(error instanceof Error) || error.name !== 'ValidationError') throw error;
  const { errors = [] } = (error as { details?: { errors?: FieldError[] } }).details ?? {};
  const fieldOf = (path: string[]) => fields.find((field) => field === path.at(-1)) ?? '';
  return {
    status: 400,
    errors: Object.fromEntries(errors.map(({ path, message }) => [fieldOf(path), message])),
  };
}
