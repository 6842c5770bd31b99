import { setTimeout as sleep } from 'node:timers/promises';

import type { AxiosInstance } from 'axios';

import { isLoopback } from '../../../domain/address';
import { ProviderError, type CallObserver } from '../../provider';
import type { Answer } from './errors';
import { loadAxios } from './http';

const MAX_TRIES = 3;
const FIRST_PAUSE_MS = 200;
// A buyer is waiting. When PayPal asks for a longer pause, the retry is left to the next check.
const LONGEST_PAUSE_MS = 3000;
const MAX_ANSWER_BYTES = 5_000_000;

export interface HttpRequest {
  method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  /** Not safe to repeat. */
  once?: boolean;
  path: string;
  headers: Record<string, string>;
  /** Sent exactly as given. */
  body?: string | Buffer;
}

export type Transport = (request: HttpRequest) => Promise<Answer>;

export interface TransportOptions {
  baseUrl: string;
  timeoutMs: number;
  observe: CallObserver;
}

function retryAfterMs(header: unknown): number | undefined {
  if (typeof header !== 'string') return undefined;
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** Sends a request, and again unchanged after a 429, a 5xx or a network error. */
export function createTransport({ baseUrl, timeoutMs, observe }: TransportOptions): Transport {
  const { host, hostname } = new URL(baseUrl);
  let http: AxiosInstance | undefined;
  const settings = {
    baseURL: baseUrl,
    maxRedirects: 0,
    maxContentLength: MAX_ANSWER_BYTES,
    validateStatus: null,
    transformRequest: [(body: unknown) => body],
    ...(isLoopback(hostname) && { proxy: false as const }),
  };

  async function once(request: HttpRequest): Promise<Answer | ProviderError> {
    const axios = await loadAxios();
    http ??= axios.create(settings);
    // Unlike axios's own timeout, a signal also ends an answer that trickles in.
    const signal = AbortSignal.timeout(timeoutMs);
    try {
      const { method, path: url, headers, body: data } = request;
      const response = await http.request<unknown>({ method, url, headers, data, signal });
      const debugId: unknown = response.headers['paypal-debug-id'];
      return {
        status: response.status,
        body: response.data,
        debugId: typeof debugId === 'string' ? debugId.slice(0, 100) : undefined,
        retryAfterMs: retryAfterMs(response.headers['retry-after']),
      };
    } catch (error) {
      // Axios's error holds the request and its credentials, so only its code is passed on.
      const code = (axios.isAxiosError(error) && error.code) || 'network error';
      const [issue, message] = signal.aborted
        ? ['TIMEOUT', `PayPal did not answer within ${timeoutMs} ms. Try again shortly.`]
        : [
            'NETWORK_ERROR',
            `The connection to PayPal at ${host} failed (${code}). Try again shortly.`,
          ];
      return new ProviderError(message, { issue, definite: false });
    }
  }

  return async (request) => {
    for (let tries = 1, followsDoubt = false; ; tries++) {
      const started = performance.now();
      const result = await once(request);
      const failed = result instanceof ProviderError;
      const isTransient = failed || result.status === 429 || result.status >= 500;
      observe(performance.now() - started, isTransient || result.status === 401);
      if (!isTransient) return { ...result, followsDoubt };
      followsDoubt ||= failed || result.status !== 429;

      const jittered = FIRST_PAUSE_MS * 2 ** (tries - 1) * (0.5 + Math.random());
      const pause = Math.max(jittered, failed ? 0 : (result.retryAfterMs ?? 0));
      if (request.once || tries === MAX_TRIES || pause > LONGEST_PAUSE_MS) {
        if (failed) throw result;
        return result;
      }
      await sleep(pause);
    }
  };
}
