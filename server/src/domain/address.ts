import type { AddressProblem } from '../../../contracts/webhooks';

export const isLoopback = (hostname: string): boolean =>
  /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

const LOCAL_NAME = /^[^.:]+$|\.(localhost|local|internal|lan|home\.arpa|test|invalid|example)$/;
const PRIVATE_IPV4 =
  /^((0|10|127)\.\d+|192\.168|169\.254|172\.(1[6-9]|2\d|3[01])|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7]))\.\d+\.\d+$/;
const PRIVATE_IPV6 = /^\[(::|f[cd]|fe[89ab])/;

/** Why a provider on the internet could not deliver webhooks to an address. */
export function addressProblem(address: string): AddressProblem | null {
  const { protocol, hostname, port } = new URL(address);
  if ([LOCAL_NAME, PRIVATE_IPV4, PRIVATE_IPV6].some((kind) => kind.test(hostname))) {
    return 'notPublic';
  }
  if (protocol !== 'https:') return 'notHttps';
  return port ? 'notPort443' : null;
}
