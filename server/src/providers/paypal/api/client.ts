import { ProviderError } from '../../provider';
import type { Credentials } from './credentials';
import { errorFromAnswer, type Answer } from './errors';
import type { TokenSource } from './tokens';
import type { HttpRequest, Transport } from './transport';

export interface ApiRequest extends Pick<HttpRequest, 'method' | 'path' | 'once'> {
  /** Bytes are sent as they are; anything else as JSON. */
  body?: unknown;
  /** Makes the request safe to repeat. */
  key?: string;
  /** Asks for whole records where PayPal would give outlines. A `key` does so too. */
  isFull?: boolean;
  /** An issue for PayPal's sandbox to answer with. */
  mockError?: string | null;
}

/** Gives PayPal's 2xx answer, or throws a `ProviderError`. */
export type Client = (request: ApiRequest) => Promise<Answer>;

export interface Platform {
  partnerAttributionId?: string;
  /** The merchant on whose behalf calls are made. */
  merchantId?: string;
}

const encode = (part: object): string => Buffer.from(JSON.stringify(part)).toString('base64url');

export function createClient(
  send: Transport,
  token: TokenSource,
  credentials: Credentials,
  platform: Platform,
): Client {
  const { environment, clientId } = credentials;
  const { partnerAttributionId, merchantId } = platform;
  const assertion =
    merchantId && `${encode({ alg: 'none' })}.${encode({ iss: clientId, payer_id: merchantId })}.`;

  return async ({ method, path, once, body, key, isFull, mockError }) => {
    // Webhooks belong to the app, not to the merchant.
    const isForMerchant = assertion && !path.startsWith('/v1/notifications/');
    const headers = {
      'Content-Type': 'application/json',
      ...(key && { 'PayPal-Request-Id': key }),
      ...((key || isFull) && { Prefer: 'return=representation' }),
      ...(partnerAttributionId && { 'PayPal-Partner-Attribution-Id': partnerAttributionId }),
      ...(isForMerchant && { 'PayPal-Auth-Assertion': assertion }),
      ...(mockError &&
        environment === 'sandbox' && {
          'PayPal-Mock-Response': JSON.stringify({ mock_application_codes: mockError }),
        }),
    };
    const bytes = body === undefined || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const sendWith = (bearer: string) =>
      send({
        method,
        path,
        once,
        body: bytes,
        headers: { ...headers, Authorization: `Bearer ${bearer}` },
      });

    const first = await token();
    let answer = await sendWith(first);
    let { followsDoubt } = answer;
    try {
      if (answer.status === 401) answer = await sendWith(await token(first));
      followsDoubt ||= answer.followsDoubt;
      if (answer.status >= 300) throw errorFromAnswer(answer, environment);
      return answer;
    } catch (error) {
      // That a repeat was refused says nothing of the try before it.
      throw key && followsDoubt && error instanceof ProviderError ? error.inDoubt() : error;
    }
  };
}
