import type { EventEmitter } from 'node:events';

import type Stripe from 'stripe';
import type { Environment } from '../../../../contracts/plugin';
import { digest } from '../../domain/digest';
import { shortText } from '../lenient';
import { ProviderError, type CallObserver, type Keys } from '../provider';
import { fitToShow } from './keys';

export const API_VERSION = '2026-08-26.dahlia';
const RETRIES = 2;
const MAX_WORDS = 600;

let loading: Promise<typeof Stripe> | undefined;

/** The package is large, so a site without Stripe never loads it. */
export const loadStripe = (): Promise<typeof Stripe> =>
  (loading ??= import('stripe').then((module) => module.default));

export interface ClientOptions {
  baseUrl?: string;
  timeoutMs: number;
  observe: CallObserver;
}

/** Gives Stripe's answer, or throws a `ProviderError`. `key` makes the request safe to repeat. */
export type Client = <Result>(
  request: (stripe: Stripe, options: Stripe.RequestOptions) => Promise<Result>,
  key?: string,
) => Promise<Result>;

const isInconclusive = (status: number): boolean =>
  status < 400 || [408, 409, 424, 429].includes(status) || status >= 500;

function explain(status: number, issue: string, detail: string, environment: Environment): string {
  if (status === 401)
    return `Stripe refused this ${environment} secret key. It may have been rolled or deleted; copy it again from Stripe's dashboard. Stripe says: ${detail}`;
  if (status === 403)
    return `This ${environment} key lacks a permission at Stripe. Allow it there, or use the secret key. Stripe says: ${detail}`;
  if (status === 429) return 'Stripe is limiting the rate of requests. Try again in a minute.';
  if (isInconclusive(status)) return `Stripe could not answer (${issue}). Try again shortly.`;
  return `Stripe refused the request with ${issue}: ${detail}`;
}

// A session's total can be refused without a code.
function amountProblem(issue: string, message: string): 'small' | 'large' | undefined {
  if (issue === 'amount_too_small' || /amount.* must add up to at least/i.test(message))
    return 'small';
  return issue === 'amount_too_large' || /amount.* must be no more than/i.test(message)
    ? 'large'
    : undefined;
}

// The package's error holds the request's headers and the payment's client secret, so it stays here.
function translate(thrown: unknown, { environment, secret }: Keys): ProviderError {
  const {
    statusCode: status = 0,
    code,
    rawType,
    requestId,
    headers,
    message = '',
  } = thrown as Partial<Stripe.errors.StripeError>;
  const unanswered = /timeout/i.test(message) ? 'TIMEOUT' : 'NETWORK_ERROR';
  const issue = status ? (shortText.parse(code ?? rawType) ?? `HTTP_${status}`) : unanswered;
  return new ProviderError(
    explain(status, issue, fitToShow(message, secret).slice(0, MAX_WORDS), environment),
    {
      issue,
      status,
      definite: !isInconclusive(status),
      debugId: shortText.parse(requestId),
      amountIs: amountProblem(issue, message),
      isMissing: issue === 'resource_missing',
      isReplay: status >= 500 && headers?.['idempotent-replayed'] === 'true',
    },
  );
}

function addressOf(baseUrl: string | undefined): Stripe.StripeConfig {
  if (!baseUrl) return {};
  const { hostname, port, protocol } = new URL(baseUrl);
  const isPlain = protocol === 'http:';
  return {
    host: hostname.replace(/^\[|\]$/g, ''),
    port: port || (isPlain ? 80 : 443),
    protocol: isPlain ? 'http' : 'https',
  };
}

export function createClient(keys: Keys, { baseUrl, timeoutMs, observe }: ClientOptions): Client {
  // The package repeats a request by itself, and only its events show that it did.
  const tries = new Map<string, number>();
  let opening: Promise<Stripe> | undefined;

  async function open(): Promise<Stripe> {
    const config = {
      apiVersion: API_VERSION,
      timeout: timeoutMs,
      maxNetworkRetries: RETRIES,
      telemetry: false,
    } as const;
    const stripe = new (await loadStripe())(keys.secret, { ...config, ...addressOf(baseUrl) });
    (stripe as Pick<EventEmitter, 'on'>).on(
      'request',
      ({ idempotency_key: key = '' }: Stripe.RequestEvent) => {
        const count = tries.get(key);
        if (count !== undefined) tries.set(key, count + 1);
      },
    );
    return stripe;
  }

  return async (request, key) => {
    const stripe = await (opening ??= open());
    const started = performance.now();
    if (key) tries.set(key, 0);
    try {
      const result = await request(stripe, key ? { idempotencyKey: key } : {});
      observe(performance.now() - started, false);
      return result;
    } catch (thrown) {
      const error = translate(thrown, keys);
      const { definite, status } = error.facts;
      observe(performance.now() - started, !definite || status === 401);
      // That a repeat was refused says nothing of the try before it.
      throw key && (tries.get(key) ?? 0) > 1 ? error.inDoubt() : error;
    } finally {
      if (key) tries.delete(key);
    }
  };
}

/** Gives nothing when Stripe does not know the record. A 404 counts only when it is Stripe's own. */
export async function orMissing<Result>(reading: Promise<Result>): Promise<Result | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof ProviderError && error.facts.isMissing) return undefined;
    throw error;
  }
}

/** The request id, which Stripe's support asks for. */
export const debugIdOf = (answer: object): string | undefined =>
  shortText.parse((answer as Partial<Stripe.Response<object>>).lastResponse?.requestId);

export const unreadable = (answer: object): ProviderError =>
  new ProviderError('Stripe sent an answer that could not be read. Try again shortly.', {
    issue: 'UNREADABLE_ANSWER',
    definite: false,
    debugId: debugIdOf(answer),
  });

/**
 * A key is of no more use once Stripe has seen it with other parameters, as across an upgrade, or
 * has stored a failure for it. Nobody was given the order that it may have made, so another is safe.
 */
export async function create<Body, Made>(
  call: Client,
  key: string,
  body: Body,
  make: (stripe: Stripe, body: Body, options: Stripe.RequestOptions) => Promise<Made>,
): Promise<Made> {
  const under = (used: string) => call((stripe, options) => make(stripe, body, options), used);
  try {
    return await under(key);
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    const { issue, status, isReplay } = error.facts;
    if (!isReplay && (issue !== 'idempotency_error' || status !== 400)) throw error;
    return under(digest(key, body));
  }
}

/** The same, for an object of which only the id matters. */
export async function idMade<Body>(
  ...request: Parameters<typeof create<Body, { id: string }>>
): Promise<string> {
  const made = await create(...request);
  if (!shortText.parse(made.id)) throw unreadable(made);
  return made.id;
}
