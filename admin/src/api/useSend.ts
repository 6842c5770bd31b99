import { isFetchError, useFetchClient } from '@strapi/strapi/admin';
import { useRef, useState } from 'react';
import { v4 as uuid } from 'uuid';

import { PLUGIN_ID, type FieldError } from '../../../contracts/plugin';
import { useText } from '../translations';

export interface Failure {
  message: string;
  /** Messages by dotted field path. */
  fields: Record<string, string>;
  /** True when the server refused the request, so that nothing came of it. */
  refused: boolean;
}

export type Sent<Data> = { data: Data; failure?: never } | { data?: never; failure: Failure };

interface Options {
  method?: 'post' | 'put';
  headers?: Record<string, string>;
}

function toFailure(error: unknown, fallback: string): Failure {
  const answer = isFetchError(error) ? error.response?.data.error : undefined;
  if (!answer) return { message: fallback, fields: {}, refused: false };
  const { errors = [] } = (answer.details ?? {}) as { errors?: FieldError[] };
  return {
    message: answer.message,
    fields: Object.fromEntries(errors.map(({ path, message }) => [path.join('.'), message])),
    refused: (answer.status ?? 500) < 500,
  };
}

/** Sends one change at a time: a second click while one is under way gives nothing. */
export function useSend() {
  const client = useFetchClient();
  const t = useText();
  const [isSending, setSending] = useState(false);
  const busy = useRef(false);

  async function send<Data>(
    path: string,
    body: object = {},
    { method = 'post', headers }: Options = {},
  ): Promise<Sent<Data> | undefined> {
    if (busy.current) return undefined;
    busy.current = true;
    setSending(true);
    try {
      const response = await client[method](`/${PLUGIN_ID}${path}`, body, { headers });
      return { data: (response.data as { data: Data }).data };
    } catch (error) {
      return { failure: toFailure(error, t('error.unreachable')) };
    } finally {
      busy.current = false;
      setSending(false);
    }
  }

  return { send, isSending };
}

/** Sends with an Idempotency-Key, which stays the same for the same request until it is refused. */
export function useKeyedSend() {
  const { send, isSending } = useSend();
  const attempt = useRef<{ request: string; key: string }>();
  const forgetKey = (): void => (attempt.current = undefined);

  async function sendKeyed<Data>(path: string, body?: object): Promise<Sent<Data> | undefined> {
    const request = JSON.stringify([path, body]);
    if (attempt.current?.request !== request) attempt.current = { request, key: uuid() };
    const sent = await send<Data>(path, body, {
      headers: { 'Idempotency-Key': attempt.current.key },
    });
    if (sent?.failure?.refused) forgetKey();
    return sent;
  }

  return { send: sendKeyed, isSending, forgetKey };
}
