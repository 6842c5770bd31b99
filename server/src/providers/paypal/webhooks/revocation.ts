import type { X509Certificate } from 'node:crypto';
import { HOUR_MS } from '../../../domain/time';

import type { Download } from './download';
import { createMemory, FAILURE_LIFE_MS } from './memory';
import { readRevocationList, serialKey, type RevocationList } from './revocation-list';

const MAX_LIST_BYTES = 20_000_000;
const LONGEST_LIST_LIFE_MS = 6 * HOUR_MS;

export type RevocationCheck = (
  leaf: X509Certificate,
  issuer: X509Certificate,
  listUrls: string[],
) => Promise<'good' | 'revoked' | 'unknown'>;

/** The addresses of the revocation lists that a certificate names. Node does not show them. */
export async function listUrlsOf(certificate: X509Certificate): Promise<string[]> {
  const x509 = await import('@peculiar/x509');
  const points = new x509.X509Certificate(new Uint8Array(certificate.raw)).getExtension(
    x509.CRLDistributionPointsExtension,
  );
  return (points?.distributionPoints ?? [])
    .flatMap((point) => point.distributionPoint?.fullName ?? [])
    .flatMap((name) => name.uniformResourceIdentifier ?? []);
}

export function createRevocationCheck(download: Download, now: () => number): RevocationCheck {
  const lifeLeft = (list: RevocationList) => (list.nextUpdate ?? Infinity) - now();
  const lists = createMemory<RevocationList | undefined>(4, (list) =>
    list ? Math.min(lifeLeft(list), LONGEST_LIST_LIFE_MS) : FAILURE_LIFE_MS,
  );

  /** The addresses are mirrors, so the first that gives a current list decides. */
  async function fetchList(urls: string[], issuer: X509Certificate) {
    for (const url of urls) {
      const bytes = await download(url, MAX_LIST_BYTES);
      const list = typeof bytes === 'string' ? undefined : readRevocationList(bytes, issuer);
      if (list && lifeLeft(list) > 0) return list;
    }
    return undefined;
  }

  return async (leaf, issuer, urls) => {
    const list = await lists(`${issuer.fingerprint256} ${urls.join(' ')}`, () =>
      fetchList(urls, issuer),
    );
    if (!list) return 'unknown';
    return list.serials.has(serialKey(leaf.serialNumber)) ? 'revoked' : 'good';
  };
}
