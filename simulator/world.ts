import { Clock } from './clock';
import { Faults } from './faults';
import type { Exchange } from './http';
import { Auth } from './paypal/auth';
import { Books } from './paypal/books';

export interface WorldOptions {
  /** Secrets by client id. Each id is an account of its own. Default: any pair is accepted. */
  accounts?: Record<string, string>;
  /** Default: nine hours. */
  tokenSeconds?: number;
}

export function createWorld({ accounts, tokenSeconds }: WorldOptions) {
  const clock = new Clock();
  return {
    clock,
    faults: new Faults(),
    exchanges: [] as Exchange[],
    auth: new Auth(clock, accounts, tokenSeconds && tokenSeconds * 1000),
    books: new Books(clock),
  };
}

export type World = ReturnType<typeof createWorld>;
