import type { Money } from '../../../contracts/money';
import type { Environment } from '../../../contracts/plugin';
import type { Outcome } from '../domain/outcome';

export interface Credentials {
  environment: Environment;
  clientId: string;
  clientSecret: string;
}

export interface OrderRequest {
  paymentId: string;
  /** The same key gives the same order. */
  key: string;
  amount: Money;
  description: string | null;
  brandName: string | null;
  returnUrl: string;
  cancelUrl: string;
}

/** One account at a provider. Every method throws a `ProviderError` when it has no outcome. */
export interface Gateway {
  /** Stands for the credentials without revealing them. */
  account: string;
  testConnection(): Promise<void>;
  openOrder(request: OrderRequest): Promise<Outcome>;
  readOrder(orderId: string): Promise<Outcome>;
  /** The same key never takes the money twice. */
  captureOrder(orderId: string, key: string): Promise<Outcome>;
}

export interface Provider {
  name: string;
  /** Chargeable decimals by currency. */
  currencies: Record<string, number>;
  /** Does no I/O. */
  connect(credentials: Credentials): Gateway;
}

interface ProviderErrorFacts {
  /** The provider's code for the cause, or ours when it gave no answer. */
  issue: string;
  /** True when the provider certainly did not act on the request. */
  definite: boolean;
  status?: number;
  debugId?: string;
  links?: { rel: string; href: string }[];
}

/** Built from the provider's answer alone, so that it never holds a request's credentials. */
export class ProviderError extends Error {
  override readonly name = 'ProviderError';

  constructor(
    message: string,
    readonly facts: ProviderErrorFacts,
  ) {
    super(facts.debugId ? `${message} (debug id ${facts.debugId})` : message);
  }
}
