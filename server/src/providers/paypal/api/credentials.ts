import type { Environment } from '../../../../../contracts/plugin';

export interface Credentials {
  environment: Environment;
  clientId: string;
  clientSecret: string;
}

/** What is set up for one environment, which may be nothing. */
export interface App {
  environment: Environment;
  clientId: string | null;
  clientSecret: string | null;
  webhookId: string | null;
}
