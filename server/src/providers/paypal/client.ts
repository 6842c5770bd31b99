import type { Environment } from '../../../../contracts/plugin';
import { errorFromAnswer, type Answer } from './errors';
import type { TokenSource } from './tokens';
import type { HttpRequest, Transport } from './transport';

export interface ApiRequest extends Pick<HttpRequest, 'method' | 'path'> {
  /** Bytes are sent as they are; anything else as JSON. */
  body?: unknown;
  /** Makes the request safe to repeat. */
  key?: string;
}

/** Gives PayPal's 2xx answer, or throws a `ProviderError`. */
export type Client = (request: ApiRequest) => Promise<Answer>;

export function createClient(
  send: Transport,
  token: TokenSource,
  environment: Environment,
): Client {
  return async ({ method, path, body, key }) => {
    const sendWith = (bearer: string) =>
      send({
        method,
        path,
        headers: {
          Authorization: `Bearer ${bearer}`,
          'Content-Type': 'application/json',
          ...(key && { 'PayPal-Request-Id': key, Prefer: 'return=representation' }),
        },
        body: body === undefined || Buffer.isBuffer(body) ? body : JSON.stringify(body),
      });

    const first = await token();
    let answer = await sendWith(first);
    if (answer.status === 401) answer = await sendWith(await token(first));
    if (answer.status >= 300) throw errorFromAnswer(answer, environment);
    return answer;
  };
}
