import { ENVIRONMENTS, type Environment } from '../../../../../contracts/plugin';

export const API_HOSTS: Record<Environment, [string, string]> = {
  sandbox: ['api-m.sandbox.paypal.com', 'api.sandbox.paypal.com'],
  live: ['api-m.paypal.com', 'api.paypal.com'],
};

/** The environment that an address belongs to, if it is one of PayPal's own. */
export function environmentOfAddress(address: string): Environment | undefined {
  const host = new URL(address).hostname.replace(/\.$/, '');
  return ENVIRONMENTS.find((environment) => API_HOSTS[environment].includes(host));
}

/** A configured address serves both environments, unless it is PayPal's own for one of them. */
export function apiAddress(environment: Environment, configured?: string): string {
  if (configured && (environmentOfAddress(configured) ?? environment) === environment) {
    return configured;
  }
  return `https://${API_HOSTS[environment][0]}`;
}

/** Where people, not programs, go. */
export const siteOf = (environment: Environment): string =>
  environment === 'live' ? 'https://www.paypal.com' : 'https://www.sandbox.paypal.com';
