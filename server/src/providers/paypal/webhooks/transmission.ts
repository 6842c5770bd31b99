import type { Environment } from '../../../../../contracts/plugin';
import type { Delivery } from '../../provider';
import { API_HOSTS } from '../api/hosts';

/** The five headers of a delivery, under the names that PayPal's verify call takes. */
export interface Transmission {
  transmission_id: string;
  transmission_time: string;
  transmission_sig: string;
  cert_url: string;
  auth_algo: string;
}

// The limits are those of the verify call.
const HEADERS: [keyof Transmission, RegExp][] = [
  ['transmission_id', /^[^|]{1,50}$/],
  ['transmission_time', /^[^|]{1,100}$/],
  ['transmission_sig', /^[A-Za-z0-9+/]{1,1400}={0,2}$/],
  ['cert_url', /^\S{1,500}$/],
  ['auth_algo', /^SHA256withRSA$/],
];

/** Gives the transmission, or what is wrong with its headers. */
export function readTransmission(headers: Delivery['headers']): Transmission | string {
  const transmission: Partial<Transmission> = {};
  for (const [field, pattern] of HEADERS) {
    const name = `paypal-${field.replace('_', '-')}`;
    const value = headers[name];
    if (!value) return `The ${name} header is missing.`;
    if (typeof value !== 'string' || !pattern.test(value)) {
      return `The ${name} header has a value that PayPal does not send.`;
    }
    transmission[field] = value;
  }
  return transmission as Transmission;
}

const CERTIFICATES = '/v1/notifications/certs/';

function nameUnder(origin: string, url: string): string {
  return url.startsWith(origin + CERTIFICATES) ? url.slice((origin + CERTIFICATES).length) : '';
}

/** Compares text, so that no reading of the address can differ from ours. */
export function isCertificateAddress(url: string, environment: Environment, otherOrigin?: string) {
  if (otherOrigin && /^[\w-]+$/.test(nameUnder(otherOrigin, url))) return true;
  return API_HOSTS[environment].some((host) =>
    /^CERT(-[0-9a-f]{8}){3}$/.test(nameUnder(`https://${host}`, url)),
  );
}
