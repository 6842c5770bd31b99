export interface Answer {
  status: number;
  headers: Headers;
  location: string;
  text: string;
  data: any;
  meta: any;
  error: any;
}

export async function request(url: string, init: RequestInit = {}): Promise<Answer> {
  const response = await fetch(url, { redirect: 'manual', ...init });
  const { status, headers } = response;
  const text = await response.text();
  const json = text && headers.get('content-type')?.includes('json') ? JSON.parse(text) : {};
  return { ...json, status, headers, location: headers.get('location') ?? '', text };
}

export function client(base: string, token?: string) {
  const send = (method: string, path: string, body?: unknown, headers = {}) =>
    request(base + path, {
      method,
      body: body === undefined ? undefined : JSON.stringify(body),
      headers: {
        ...(body !== undefined && { 'Content-Type': 'application/json' }),
        ...(token && { Authorization: `Bearer ${token}` }),
        ...headers,
      },
    });
  return {
    token,
    send,
    get: (path: string, headers?: object) => send('GET', path, undefined, headers),
    post: (path: string, body: unknown = {}, headers?: object) => send('POST', path, body, headers),
    put: (path: string, body: unknown) => send('PUT', path, body),
  };
}

export type Client = ReturnType<typeof client>;
