import type { Money } from '../../../contracts/money';
import type { Flow } from '../../../contracts/payments';
import type { Environment } from '../../../contracts/plugin';
import type { WebhookRegistration } from '../../../contracts/webhooks';
import type { Cart } from '../domain/cart';
import type { Outcome } from '../domain/outcome';
import type { Signal } from '../domain/signal';

export interface Credentials {
  environment: Environment;
  clientId: string;
  clientSecret: string;
}

/** What is set up for one environment, which may be nothing. */
export interface Account {
  environment: Environment;
  clientId: string | null;
  clientSecret: string | null;
  webhookId: string | null;
}

/** A cache that all instances see. It may forget anything, and never throws. */
export interface SharedCache {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string, lifeMs: number): Promise<void>;
}

/** A webhook as it came over HTTP. */
export interface Delivery {
  headers: Record<string, string | string[] | undefined>;
  body: Buffer;
}

export type Verification =
  | { verdict: 'genuine'; environment: Environment }
  | { verdict: 'forged' | 'undecided'; reason: string };

export interface ReceivedEvent {
  id: string;
  type: string;
  /** Null for a type that the plugin does not use. */
  signal: Signal | null;
}

export interface OrderRequest {
  paymentId: string;
  /** The same key gives the same order. */
  key: string;
  amount: Money;
  description: string | null;
  cart: Cart | null;
  flow: Flow;
  brandName: string | null;
  returnUrl: string;
  cancelUrl: string;
}

/** One account at a provider. Every method throws a `ProviderError` when it has no outcome. */
export interface Gateway {
  /** Stands for the credentials without revealing them. */
  account: string;
  testConnection(): Promise<void>;
  /** Makes or updates the webhook for this address, and touches no other. */
  registerWebhook(url: string): Promise<WebhookRegistration>;
  openOrder(request: OrderRequest): Promise<Outcome>;
  readOrder(orderId: string): Promise<Outcome>;
  /** The same key never takes the money twice. */
  captureOrder(orderId: string, key: string): Promise<Outcome>;
}

export interface Provider {
  name: string;
  /** What its button on a payment link says. */
  action: string;
  /** Set when calls go to another address than the provider's own. */
  customAddress: string | null;
  /** Chargeable decimals by currency. */
  currencies: Record<string, number>;
  /** Does no I/O. */
  connect(credentials: Credentials): Gateway;
  /** What a browser may know of an account. */
  publicKeys(account: Account): Record<string, string>;
  /** A made-up order, for a bot. */
  decoy(environment: Environment): { providerOrderId: string; approvalUrl: string };
  /** `accounts` begins with the environment in use. */
  verifyWebhook(delivery: Delivery, accounts: Account[]): Promise<Verification>;
  /** Gives nothing when the body is no event. */
  readEvent(body: string): ReceivedEvent | undefined;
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
