import type { Environment, ProviderId } from './plugin';

export const WEBHOOK_STATES = ['waiting', 'handled', 'ignored', 'failed'] as const;
export type WebhookState = (typeof WEBHOOK_STATES)[number];

export type WebhookOutcome =
  /** The provider was asked, and its answer stored. */
  | 'settled'
  /** It said what the site already knew. */
  | 'known'
  /** The provider was asked, and did not bear the event out. */
  | 'unconfirmed'
  | 'unknown_type'
  /** It is about a record that this site does not have. */
  | 'other_site';

export interface WebhookEvent {
  id: string;
  provider: ProviderId;
  environment: Environment;
  eventId: string;
  type: string;
  state: WebhookState;
  outcome: WebhookOutcome | null;
  paymentId: string | null;
  failures: number;
  error: string | null;
  nextTryAt: string | null;
  createdAt: string;
}

export interface WebhookEventDetail extends WebhookEvent {
  /** As it was received. Null once it has been pruned. */
  body: string | null;
}

/** Why a provider could not deliver to an address. */
export type AddressProblem = 'notPublic' | 'notHttps' | 'notPort443';

export interface WebhookRegistration {
  webhookId: string;
  /** False when the provider already had a webhook for this address. */
  created: boolean;
}
