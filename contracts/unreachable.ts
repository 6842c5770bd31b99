import type { Environment, ProviderId } from './plugin';

export type RecordKind = 'subscription' | 'payment' | 'invoice' | 'dispute';

/** An open record that the credentials in force do not find at its provider. */
export interface UnreachableRecord {
  id: string;
  kind: RecordKind;
  provider: ProviderId;
  /** What to look for in the provider's dashboard. */
  providerId: string | null;
  createdAt: string;
}

/** How many open records new credentials would not find. */
export interface CredentialsWarning {
  provider: ProviderId;
  environment: Environment;
  count: number;
}
