import { z } from 'zod';

import type { Credentials } from './credentials';
import { errorFromAnswer, readAnswer } from './errors';
import type { Transport } from './transport';

const RENEW_EARLY_MS = 60_000;

const tokenBody = z.object({ access_token: z.string().min(1), expires_in: z.number().positive() });

export interface Token {
  value: string;
  renewAt: number;
}

export async function requestToken(send: Transport, credentials: Credentials): Promise<Token> {
  const { clientId, clientSecret, environment } = credentials;
  const askedAt = Date.now();
  const answer = await send({
    method: 'POST',
    path: '/v1/oauth2/token',
    headers: {
      Authorization: `Basic ${Buffer.from(`${clientId}:${clientSecret}`).toString('base64')}`,
      'Content-Type': 'application/x-www-form-urlencoded',
    },
    body: 'grant_type=client_credentials',
  });
  if (answer.status !== 200) throw errorFromAnswer(answer, environment);
  const body = readAnswer(tokenBody, answer);
  const lifeMs = body.expires_in * 1000;
  return {
    value: body.access_token,
    renewAt: askedAt + lifeMs - Math.min(RENEW_EARLY_MS, lifeMs / 5),
  };
}

/** Gives a valid token. Pass the one that PayPal has just rejected to get another. */
export type TokenSource = ((rejected?: string) => Promise<string>) & {
  renewAt(): number | undefined;
};

export function createTokenSource(obtain: (rejected?: string) => Promise<Token>): TokenSource {
  let current: Token | undefined;
  let renewal: Promise<Token> | undefined;

  const token = async (rejected?: string) => {
    if (current && current.value !== rejected && Date.now() < current.renewAt) return current.value;
    current = undefined;
    renewal ??= obtain(rejected)
      .then((token) => (current = token))
      .finally(() => (renewal = undefined));
    return (await renewal).value;
  };
  return Object.assign(token, { renewAt: () => current?.renewAt });
}
