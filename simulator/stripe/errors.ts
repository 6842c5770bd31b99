import type { z } from 'zod';
import { Refusal, type Reply } from '../http';

export function stripeError(status: number, message: string, code?: string): Reply {
  const type = status >= 500 ? 'api_error' : 'invalid_request_error';
  return { status, body: { error: { type, code, message } } };
}

export const invalid = (message: string, code?: string): Refusal =>
  new Refusal(stripeError(400, message, code));

export const missing = (id: string): Refusal =>
  new Refusal(stripeError(404, `There is no ${id}.`, 'resource_missing'));

export function readParams<Schema extends z.ZodType>(
  schema: Schema,
  params: unknown,
): z.output<Schema> {
  const result = schema.safeParse(params);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw invalid(
    `${issue?.path.join('.')}: ${issue?.message}`,
    issue?.code === 'unrecognized_keys' ? 'parameter_unknown' : 'parameter_missing',
  );
}
