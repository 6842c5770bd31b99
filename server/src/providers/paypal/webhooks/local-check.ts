import { verify, type KeyObject, type X509Certificate } from 'node:crypto';
import { crc32 } from 'node:zlib';

import type { Environment } from '../../../../../contracts/plugin';
import { DAY_MS } from '../../../domain/time';
import { createAllowance } from './allowance';
import { findIssuers, isSignedBy, MAX_CERTIFICATE_BYTES, readCertificates } from './chain';
import type { Download } from './download';
import { createMemory, FAILURE_LIFE_MS } from './memory';
import { listUrlsOf, type RevocationCheck } from './revocation';
import type { Transmission } from './transmission';

const SUBJECTS: Record<Environment, string> = {
  sandbox: 'messageverificationcerts.sandbox.paypal.com',
  live: 'messageverificationcerts.paypal.com',
};
const CA_ADDRESS = /^https?:\/\/(cacerts|crl[34]?)\.digicert\.com\//;

// A certificate never changes, and its dates are checked on every use.
const CERTIFICATE_LIFE_MS = 30 * DAY_MS;
const [DOWNLOAD_BURST, DOWNLOAD_REFILL_MS] = [20, 6000];

export type Finding = { verdict: 'genuine' } | { verdict: 'forged' | 'undecided'; reason: string };

export const forged = (reason: string) => ({ verdict: 'forged', reason }) as const;
export const undecided = (reason: string) => ({ verdict: 'undecided', reason }) as const;

export interface LocalCheckSources {
  now(): number;
  roots(): X509Certificate[];
  download: Download;
  checkRevocation: RevocationCheck;
  /** More roots for the sandbox, and the origin that may serve what they issued. */
  extra?: { roots: X509Certificate[]; origin?: string };
}

interface Signer {
  leaf: X509Certificate;
  key: KeyObject;
  offered: X509Certificate[];
  valid: Pick<Trust, 'from' | 'until'>;
}

interface Trust {
  issuer: X509Certificate;
  from: number;
  until: number;
  /** Missing when the certificate needs no revocation list. */
  listUrls?: string[];
}

const validity = (certificates: X509Certificate[]) => ({
  from: Math.max(...certificates.map(({ validFrom }) => Date.parse(validFrom))),
  until: Math.min(...certificates.map(({ validTo }) => Date.parse(validTo))),
});

/** Checks a delivery against PayPal's certificate. Once that is cached, it does no I/O. */
export function createLocalCheck(sources: LocalCheckSources) {
  const { now, download, extra } = sources;
  const allowance = createAllowance(DOWNLOAD_BURST, DOWNLOAD_REFILL_MS);
  const isCurrent = ({ from, until }: Pick<Trust, 'from' | 'until'>) =>
    from <= now() && now() <= until;

  // Failures are kept apart, so that made-up addresses cannot push a real certificate out.
  const failures = createMemory<Signer | Finding | undefined>(500, (value) =>
    value && 'verdict' in value ? FAILURE_LIFE_MS : 0,
  );
  const signers = createMemory<Signer | Finding | undefined>(64, (value) =>
    value && 'leaf' in value ? CERTIFICATE_LIFE_MS : 0,
  );
  const trusts = createMemory<Trust | Finding>(64, (value) =>
    'verdict' in value ? FAILURE_LIFE_MS : CERTIFICATE_LIFE_MS,
  );

  async function fetchSigner(url: string): Promise<Signer | Finding> {
    const bytes = await download(url, MAX_CERTIFICATE_BYTES);
    if (bytes === 'unreachable') return undecided('The certificate could not be fetched.');
    const [leaf, ...offered] = bytes === 'refused' ? [] : readCertificates(bytes);
    if (!leaf) return forged('There is no certificate at the address given.');
    return { leaf, key: leaf.publicKey, offered, valid: validity([leaf]) };
  }

  async function findTrust(signer: Signer, environment: Environment): Promise<Trust | Finding> {
    const { leaf, offered } = signer;
    const own = environment === 'sandbox' ? extra : undefined;
    const mayFetch = (url: string) =>
      CA_ADDRESS.test(url) || (!!own?.origin && url.startsWith(`${own.origin}/`));
    const roots = [...(own?.roots ?? []), ...sources.roots()];
    const issuers = await findIssuers(leaf, { roots, offered, download, mayFetch });
    const [issuer] = issuers ?? [];
    if (!issuers || !issuer) {
      const isSelfSigned = leaf.issuer === leaf.subject || isSignedBy(leaf, leaf);
      return isSelfSigned
        ? forged('The certificate is self-signed.')
        : undecided("The certificate's issuer is not known.");
    }
    const named = await listUrlsOf(leaf);
    const needsNoList = named.length === 0 && own?.roots.some((root) => issuers.includes(root));
    const listUrls = needsNoList ? undefined : named.filter(mayFetch);
    return { issuer, listUrls, ...validity(issuers) };
  }

  async function checkSigner(signer: Signer, environment: Environment): Promise<Finding> {
    const { leaf } = signer;
    const key = `${environment} ${leaf.fingerprint256}`;
    const trust = await trusts(key, () => findTrust(signer, environment));
    if ('verdict' in trust) return trust;
    if (!isCurrent(trust)) return undecided("The certificate's issuer is not valid now.");
    const status = trust.listUrls
      ? await sources.checkRevocation(leaf, trust.issuer, trust.listUrls)
      : 'good';
    if (status === 'revoked') return forged('The certificate has been revoked.');
    if (status === 'unknown') return undecided('There is no current revocation list.');
    return { verdict: 'genuine' };
  }

  /** The caller has checked the certificate's address. */
  return async (
    transmission: Transmission,
    body: Buffer,
    { environment, webhookId }: { environment: Environment; webhookId: string },
  ): Promise<Finding> => {
    const { cert_url: url, transmission_id: id, transmission_time: time } = transmission;
    const signer = await signers(url, () => failures(url, () => allowance(() => fetchSigner(url))));
    if (!signer) return undecided('Too many unknown certificates have been named.');
    if ('verdict' in signer) return signer;

    const { leaf, key, valid } = signer;
    if (!leaf.checkHost(SUBJECTS[environment], { wildcards: false })) {
      return forged(`The certificate is not PayPal's for ${environment} webhooks.`);
    }
    if (!isCurrent(valid)) return forged('The certificate is not valid now.');
    // Before the chain, so that a bad signature causes no further download and no API call.
    const message = Buffer.from(`${id}|${time}|${webhookId}|${crc32(body)}`);
    const signature = Buffer.from(transmission.transmission_sig, 'base64');
    if (key.asymmetricKeyType !== 'rsa' || !verify('sha256', message, key, signature)) {
      return forged('The signature does not fit this body and webhook id.');
    }
    return checkSigner(signer, environment);
  };
}
