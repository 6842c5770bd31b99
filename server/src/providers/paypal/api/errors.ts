import { z } from 'zod';

import type { Environment } from '../../../../../contracts/plugin';
import { ProviderError } from '../../provider';

export interface Answer {
  status: number;
  body: unknown;
  debugId?: string;
  retryAfterMs?: number;
  /** An earlier try of this request may have been acted on. */
  followsDoubt?: boolean;
}

export const links = z.array(z.object({ rel: z.string(), href: z.string() }));

const optionalText = z.string().optional().catch(undefined);

const errorBody = z
  .object({
    name: optionalText,
    message: optionalText,
    error: optionalText,
    error_description: optionalText,
    debug_id: optionalText,
    debugId: optionalText,
    details: z
      .array(z.object({ issue: optionalText, description: optionalText, field: optionalText }))
      .optional()
      .catch(undefined),
    links: links.optional().catch(undefined),
  })
  .catch({});

/** After these, PayPal may or may not have acted, or asks to be called later. */
export const isInconclusive = (status: number): boolean =>
  status < 400 || status === 408 || status === 409 || status === 429 || status >= 500;

function explain(status: number, issue: string, detail: string, environment: Environment): string {
  const said = detail && ` PayPal says: ${detail}`;
  if (issue === 'invalid_client') {
    const [other, label] = environment === 'live' ? ['sandbox', 'Sandbox'] : ['live', 'Live'];
    return `PayPal refused these ${environment} credentials. If they are ${other} credentials, enter them under ${label} and switch the environment.${said}`;
  }
  if (status === 401 || status === 403) {
    return `PayPal denied access with the ${environment} credentials (${issue}). Check the app's features in PayPal's developer dashboard.${said}`;
  }
  if (status === 429) return 'PayPal is limiting the rate of requests. Try again in a minute.';
  if (isInconclusive(status)) return `PayPal could not answer (${issue}). Try again shortly.`;
  return `PayPal refused the request with ${issue}${detail ? `: ${detail}` : '.'}`;
}

export function errorFromAnswer(answer: Answer, environment: Environment): ProviderError {
  const { status } = answer;
  const body = errorBody.parse(answer.body);
  const [first] = body.details ?? [];
  const issue = (first?.issue ?? body.name ?? body.error ?? `HTTP_${status}`).slice(0, 100);
  const words = first?.description ?? body.message ?? body.error_description ?? '';
  const detail = [words, first?.field && `(${first.field})`]
    .filter(Boolean)
    .join(' ')
    // A word this long could be a token or a client id.
    .replace(/[\w-]{60,}/g, '[removed]')
    .slice(0, 300);
  return new ProviderError(explain(status, issue, detail, environment), {
    issue,
    status,
    definite: !isInconclusive(status) && !issue.includes('IN_PROGRESS'),
    debugId: answer.debugId ?? body.debug_id ?? body.debugId,
    amountIs: issue === 'MAX_VALUE_EXCEEDED' ? 'large' : undefined,
    links: body.links,
  });
}

/** Reads a successful answer. One that cannot be read leaves the outcome unknown. */
export function readAnswer<Schema extends z.ZodType>(
  schema: Schema,
  answer: Answer,
): z.output<Schema> {
  const result = schema.safeParse(answer.body);
  if (result.success) return result.data;
  throw unreadable(answer);
}

export const unreadable = ({ status, debugId }: Answer): ProviderError =>
  new ProviderError('PayPal sent an answer that could not be read. Try again shortly.', {
    issue: 'UNREADABLE_ANSWER',
    definite: false,
    status,
    debugId,
  });

// A 404 counts only when it is PayPal's own: a proxy's or a wrong address's says nothing.
export const isGone = (issue: string): boolean =>
  ['INVALID_RESOURCE_ID', 'RESOURCE_NOT_FOUND', 'ORDER_EXPIRED'].includes(issue);

/** Gives nothing when PayPal does not know the record. */
export async function orMissing<Result>(reading: Promise<Result>): Promise<Result | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof ProviderError && isGone(error.facts.issue)) return undefined;
    throw error;
  }
}
