import { X509Certificate } from 'node:crypto';

import { readPem } from '../../pem';
import type { Download } from './download';

export const MAX_CERTIFICATE_BYTES = 32_768;
const MAX_INTERMEDIATES = 2;

/** PEM or DER. Empty when the bytes are no certificate. */
export function readCertificates(bytes: Buffer): X509Certificate[] {
  try {
    const found = readPem(bytes);
    return found.length ? found : [new X509Certificate(bytes)];
  } catch {
    return [];
  }
}

export const isSignedBy = (certificate: X509Certificate, issuer: X509Certificate): boolean =>
  certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);

export interface ChainSources {
  roots: X509Certificate[];
  /** Certificates that came with the leaf. */
  offered: X509Certificate[];
  download: Download;
  mayFetch(url: string): boolean;
}

async function fetchIssuers(certificate: X509Certificate, sources: ChainSources) {
  const addresses = [...(certificate.infoAccess ?? '').matchAll(/^CA Issuers - URI:(\S+)$/gm)];
  const url = addresses.map(([, address = '']) => address).find(sources.mayFetch);
  const bytes = url && (await sources.download(url, MAX_CERTIFICATE_BYTES));
  return bytes instanceof Buffer ? readCertificates(bytes) : [];
}

/** The issuers from a leaf up to a trusted root, or nothing when there is no such path. */
export async function findIssuers(
  leaf: X509Certificate,
  sources: ChainSources,
): Promise<X509Certificate[] | undefined> {
  const path: X509Certificate[] = [];
  for (let last = leaf; ;) {
    const below = last;
    const hasIssued = (issuer: X509Certificate) => issuer.ca && isSignedBy(below, issuer);
    const root = sources.roots.find(hasIssued);
    if (root) return [...path, root];
    if (path.length === MAX_INTERMEDIATES) return undefined;
    const issuer =
      sources.offered.find(hasIssued) ?? (await fetchIssuers(below, sources)).find(hasIssued);
    if (!issuer) return undefined;
    path.push((last = issuer));
  }
}
