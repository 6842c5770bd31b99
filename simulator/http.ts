import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';

const MAX_BODY_BYTES = 2_000_000;

export interface Request {
  method: string;
  path: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  text: string;
}

export interface Reply {
  status: number;
  /** Text and bytes are sent as they are, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** One API call, as received and answered. */
export interface Exchange {
  method: string;
  path: string;
  query: Record<string, string>;
  headers: IncomingHttpHeaders;
  text: string;
  /** Missing when the call was dropped before it was acted on. */
  reply?: Reply;
}

/** Thrown to answer with an error from anywhere in a handler. */
export class Refusal extends Error {
  constructor(readonly reply: Reply) {
    super(JSON.stringify(reply.body));
  }
}

export interface Route<Call, Result = Reply> {
  method: string;
  /** `:id` stands for one segment. */
  path: string;
  handle(call: Call, id: string): Result;
}

export function findRoute<Call, Result>(
  routes: Route<Call, Result>[],
  request: Request,
): ((call: Call) => Result) | undefined {
  const segments = request.path.split('/');
  for (const route of routes) {
    const pattern = route.path.split('/');
    if (route.method !== request.method || pattern.length !== segments.length) continue;
    if (pattern.every((part, index) => part === ':id' || part === segments[index])) {
      return (call) => route.handle(call, segments[pattern.indexOf(':id')] ?? '');
    }
  }
  return undefined;
}

export async function readRequest(message: IncomingMessage): Promise<Request> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of message as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new Refusal({ status: 413, body: { error: 'Too large.' } });
    chunks.push(chunk);
  }
  const { pathname: path, searchParams: query } = new URL(message.url ?? '/', 'http://simulator');
  const { method = 'GET', headers } = message;
  return { method, path, query, headers, text: Buffer.concat(chunks).toString() };
}

export function sendReply(response: ServerResponse, { status, body, headers }: Reply): void {
  const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
  response.writeHead(status, { ...(!isRaw && { 'Content-Type': 'application/json' }), ...headers });
  response.end(isRaw ? body : JSON.stringify(body));
}

export function orRefusal(handle: () => Reply): Reply {
  try {
    return handle();
  } catch (error) {
    if (error instanceof Refusal) return error.reply;
    throw error;
  }
}

export const badControl = (message: string, status = 400): Refusal =>
  new Refusal({ status, body: { error: message } });
