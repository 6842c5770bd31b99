import type { Money } from '../../../contracts/money';
import type { Flow, Intent } from '../../../contracts/payments';
import type { Environment } from '../../../contracts/plugin';
import type { WebhookRegistration } from '../../../contracts/webhooks';
import type { Cart } from '../domain/cart';
import type { DisputeFacts } from '../domain/dispute';
import type { Hold, Outcome } from '../domain/outcome';
import type { Signal } from '../domain/signal';
import type { Capabilities } from './capabilities';

export type * from './capabilities';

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
  intent: Intent;
  brandName: string | null;
  returnUrl: string;
  cancelUrl: string;
}

/** The same key never moves the money twice. */
interface Keyed {
  key: string;
  amount: Money;
}

/** Told of every call to a provider. */
export type CallObserver = (ms: number, failed: boolean) => void;

/** One account at a provider. Every method throws a `ProviderError` when it has no outcome. */
export interface Gateway extends Partial<Capabilities> {
  /** Stands for the credentials without revealing them. */
  account: string;
  testConnection(): Promise<void>;
  /** Makes or updates the webhook for this address, and touches no other. */
  registerWebhook(url: string): Promise<WebhookRegistration>;
  openOrder(request: OrderRequest): Promise<Outcome>;
  /** Reads by order, or else by capture. `refundIds` are refunds to include if they are its own. */
  read(ids: {
    orderId: string | null;
    captureId: string | null;
    holdId?: string;
    refundIds: string[];
  }): Promise<Outcome>;
  /** Captures or authorizes an approved order. The same key never takes the money twice. */
  captureOrder(
    orderId: string,
    request: { key: string; intent: Intent; mockError: string | null },
  ): Promise<Outcome>;
  refund(request: Keyed & { captureId: string; note: string | null }): Promise<Outcome>;
  captureHold(hold: Hold, request: Keyed & { isFinal: boolean }): Promise<Outcome>;
  voidHold(hold: Hold, key: string): Promise<Outcome>;
  reauthorize?(hold: Hold, request: Keyed): Promise<Outcome>;
  readDispute(id: string): Promise<DisputeFacts | undefined>;
  /** The ids of the disputes that were opened, or perhaps changed, since a time. */
  disputesSince(time: number): Promise<string[]>;
  /** When the cached access token is due for renewal, if there is one. */
  tokenEnds?(): number | undefined;
}

export interface Provider {
  name: string;
  /** What its button on a payment link says. */
  action: string;
  /** Set when calls go to another address than the provider's own. */
  customAddress: string | null;
  /** Chargeable decimals by currency. */
  currencies: Record<string, number>;
  /** Which of a gateway's optional parts it has. */
  offers: (keyof Gateway)[];
  /** Whether a hold stays open after a part of it is captured. */
  capturesInParts: boolean;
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
    private readonly summary: string,
    readonly facts: ProviderErrorFacts,
  ) {
    super(facts.debugId ? `${summary} (debug id ${facts.debugId})` : summary);
  }

  /** The same error, for a request that may have been acted on all the same. */
  inDoubt(): ProviderError {
    return new ProviderError(this.summary, { ...this.facts, definite: false });
  }
}
