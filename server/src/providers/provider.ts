import type { Money } from '../../../contracts/money';
import type { Flow, Intent } from '../../../contracts/payments';
import type { Environment } from '../../../contracts/plugin';
import type { KeyRole } from '../../../contracts/settings';
import type { WebhookRegistration } from '../../../contracts/webhooks';
import type { Cart } from '../domain/cart';
import type { DisputeFacts } from '../domain/dispute';
import type { Hold, Outcome, Refusal } from '../domain/outcome';
import type { Signal } from '../domain/signal';
import type { BillingWays, Capabilities } from './capabilities';

export type * from './capabilities';

/** What is set up for one environment, which may be nothing. */
export interface Account extends Record<KeyRole, string | null> {
  environment: Environment;
}

export interface Keys extends Pick<Account, 'environment' | 'publicKey'> {
  secret: string;
}

export interface Decoy {
  providerOrderId: string;
  approvalUrl: string | null;
  clientSecret?: string;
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
  /** The text to keep, which holds no secret. */
  body: string;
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
  /** The buyer's, when they have given it. */
  email: string | null;
  locale: string | null;
  /** For a provider that has only lines, in the buyer's language. */
  labels: Record<'shipping' | 'tax', string>;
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
  /** Checks the credentials alone. */
  testConnection(): Promise<void>;
  /** Makes or updates the webhook for this address, and touches no other. `key` is what verifies it. */
  registerWebhook(
    url: string,
    knownKey: string | null,
  ): Promise<WebhookRegistration & { key: string }>;
  openOrder(request: OrderRequest): Promise<Outcome>;
  /** An open order's key for the provider's embedded form, where it has one. */
  clientSecretOf?(orderId: string): Promise<string | undefined>;
  /** With `chargesItself`: ends an order, or else tells of the money that came first. */
  closeOrder?(orderId: string): Promise<Outcome>;
  /** Reads by order, or else by capture. `refundIds` are refunds to include if they are its own. */
  read(ids: {
    orderId: string | null;
    captureId: string | null;
    holdId?: string;
    refundIds: string[];
  }): Promise<Outcome>;
  /** Without `chargesItself`: captures or authorizes an approved order, once for each key. */
  captureOrder?(
    orderId: string,
    request: { key: string; intent: Intent; mockError: string | null },
  ): Promise<Outcome>;
  /** The provider keeps `reference` with the refund; by default the key. `isRest`: all that is left there. */
  refund(
    request: Keyed & {
      captureId: string;
      note: string | null;
      reference?: string;
      isRest?: boolean;
    },
  ): Promise<Outcome>;
  captureHold(hold: Hold, request: Keyed & { isFinal: boolean }): Promise<Outcome>;
  voidHold(hold: Hold, key: string): Promise<Outcome>;
  reauthorize?(hold: Hold, request: Keyed): Promise<Outcome>;
  readDispute(id: string): Promise<DisputeFacts | undefined>;
  /** The ids of the disputes that were opened, or perhaps changed, since a time. */
  disputesSince(time: number): Promise<string[]>;
  disputesOf(captureId: string): Promise<string[]>;
  /** The id that a capture's order was given by the site that opened it. */
  referenceOf(captureId: string): Promise<string | undefined>;
  /** Where an event can name a refund alone: the id of its capture. */
  captureOfRefund?(refundId: string): Promise<string | undefined>;
  /** When the cached access token is due for renewal, if there is one. */
  tokenEnds?(): number | undefined;
}

export interface Provider {
  name: string;
  /** Set when calls go to another address than the provider's own. */
  customAddress: string | null;
  /** Chargeable decimals by currency. */
  currencies: Record<string, number>;
  /** Which of a gateway's optional parts it has. */
  offers: (keyof Gateway)[];
  /** Whether the buyer's approval takes the money, with no call from the site. */
  chargesItself: boolean;
  /** What the site can miss while its credentials may not read the provider's books. */
  unseenWithoutReports: string;
  /** Whether its sandbox takes a `mockError`. */
  forcesErrors: boolean;
  /** What an admin has to enter, in words, and whether that includes the public key. */
  keysName: string;
  needsPublicKey: boolean;
  keyProblem?(role: KeyRole, key: string, environment: Environment): string | undefined;
  /** The least of one payment, in minor units. */
  leastOf?: (currency: string) => number;
  /** How long it is sure to remember the key of a refund, or of a change to a hold. */
  keyLifeMs: number;
  /** Whether a hold stays open after a part of it is captured. */
  capturesInParts: boolean;
  billingWays: BillingWays;
  /** Set once its webhook needs more events than a release before has registered. */
  webhookRevision?: string;
  /** Does no I/O. */
  connect(keys: Keys): Gateway;
  /** A made-up order, for a bot. */
  decoy(environment: Environment, flow: Flow): Decoy;
  /** `accounts` begins with the environment in use. */
  verifyWebhook(delivery: Delivery, accounts: Account[]): Promise<Verification>;
  /** Gives nothing when the body is no event. */
  readEvent(body: string): ReceivedEvent | undefined;
}

/** The issue of a call that was not made, for want of credentials. */
export const NOT_SET_UP = 'NOT_SET_UP';

interface ProviderErrorFacts {
  /** The provider's code for the cause, or ours when it gave no answer. */
  issue: string;
  /** True when the provider certainly did not act on the request. */
  definite: boolean;
  status?: number;
  debugId?: string;
  /** The provider will not charge this amount, which the buyer can change. */
  amountIs?: 'small' | 'large';
  /** Something that the request names is not there, or no longer. */
  isMissing?: boolean;
  /** A failure that the provider has stored, and gives for this key until it forgets it. */
  isReplay?: boolean;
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

  /** The credentials are revoked, or lack a permission. */
  get isDenial(): boolean {
    return this.facts.status === 401 || this.facts.status === 403;
  }

  /** Trying again will not help. */
  get isLasting(): boolean {
    return this.facts.definite || this.isDenial;
  }

  toRefusal(): Refusal {
    return { words: this.message, cause: `${this.facts.status ?? 0}.${this.facts.issue}` };
  }

  /** The same error, for a request that may have been acted on all the same. */
  inDoubt(): ProviderError {
    return new ProviderError(this.summary, { ...this.facts, definite: false });
  }
}
