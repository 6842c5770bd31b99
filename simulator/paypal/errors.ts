import { randomBytes } from 'node:crypto';

import type { z } from 'zod';

import { Refusal, type Reply } from '../http';

// Names and messages are fixed values in PayPal's specifications.
const KINDS: Record<number, [string, string]> = {
  400: [
    'INVALID_REQUEST',
    'Request is not well-formed, syntactically incorrect, or violates schema.',
  ],
  401: [
    'AUTHENTICATION_FAILURE',
    'Authentication failed due to missing authorization header, or invalid authentication credentials.',
  ],
  403: ['NOT_AUTHORIZED', 'Authorization failed due to insufficient permissions.'],
  404: ['RESOURCE_NOT_FOUND', 'The specified resource does not exist.'],
  409: ['RESOURCE_CONFLICT', 'The server has detected a conflict while processing this request.'],
  422: [
    'UNPROCESSABLE_ENTITY',
    'The requested action could not be performed, semantically incorrect, or failed business validation.',
  ],
  429: ['RATE_LIMIT_REACHED', 'Too many requests. Blocked due to rate limiting.'],
  503: ['SERVICE_UNAVAILABLE', 'Service Unavailable.'],
};

export interface Link {
  href: string;
  rel: string;
  method: string;
}

interface Detail {
  issue: string;
  description?: string;
  field?: string;
}

export const newDebugId = (): string => randomBytes(7).toString('hex').slice(1);

export function errorReply(status: number, detail?: Detail, links?: Link[]): Reply {
  const [name, message] = KINDS[status] ?? [
    'INTERNAL_SERVER_ERROR',
    'An internal server error occurred.',
  ];
  const debugId = newDebugId();
  return {
    status,
    headers: { 'PayPal-Debug-Id': debugId },
    body: { name, message, debug_id: debugId, details: detail && [detail], links },
  };
}

export const unprocessable = (issue: string, description: string, links?: Link[]): Refusal =>
  new Refusal(errorReply(422, { issue, description }, links));

export const notFound = (): Refusal =>
  new Refusal(errorReply(404, { issue: 'INVALID_RESOURCE_ID', description: 'No such id here.' }));

function issueOf(problem: z.core.$ZodIssue): string {
  if (problem.input === undefined) return 'MISSING_REQUIRED_PARAMETER';
  if (problem.code === 'invalid_value') return 'INVALID_PARAMETER_VALUE';
  if (problem.code !== 'too_big' && problem.code !== 'too_small') return 'INVALID_PARAMETER_SYNTAX';
  if (problem.origin !== 'array') return 'INVALID_STRING_LENGTH';
  return problem.code === 'too_big' ? 'INVALID_ARRAY_MAX_ITEMS' : 'INVALID_ARRAY_MIN_ITEMS';
}

/** Reads a JSON body, and refuses a malformed one as PayPal does. */
export function readBody<Schema extends z.ZodType>(schema: Schema, text: string): z.output<Schema> {
  let json: unknown;
  try {
    json = JSON.parse(text || '{}');
  } catch {
    throw new Refusal(
      errorReply(400, { issue: 'MALFORMED_REQUEST_JSON', description: 'Not JSON.' }),
    );
  }
  const result = schema.safeParse(json, { reportInput: true });
  if (result.success) return result.data;
  const [problem] = result.error.issues as [z.core.$ZodIssue];
  const field = `/${problem.path.join('/')}`;
  throw new Refusal(
    errorReply(400, { issue: issueOf(problem), field, description: problem.message }),
  );
}
