import { X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';

import type { Delivery, Verification } from '../../provider';
import type { Client } from '../api/client';
import type { App, Credentials } from '../api/credentials';
import { createApiCheck } from './api-check';
import { createDownload } from './download';
import { createLocalCheck, forged, undecided, type LocalCheckSources } from './local-check';
import { createRevocationCheck } from './revocation';
import { isCertificateAddress, readTransmission } from './transmission';

// PayPal waits about half a minute for an answer, and a cold check makes three downloads.
const LONGEST_DOWNLOAD_MS = 8000;

/** Any PayPal developer can have PayPal sign events under this id, with the live certificate. */
export const SHARED_WEBHOOK_ID = 'WEBHOOK_ID';

export interface VerifierOptions {
  mode: 'local' | 'api';
  /** The origin of an API address that is not PayPal's own. */
  customOrigin?: string;
  extraRoots?: X509Certificate[];
  clientFor(credentials: Credentials): Client;
}

export type Surroundings = Omit<LocalCheckSources, 'extra'>;

/** The real clock, Node's roots, and the network. */
export function realSurroundings(timeoutMs: number): Surroundings {
  const download = createDownload(Math.min(timeoutMs, LONGEST_DOWNLOAD_MS));
  let roots: X509Certificate[] | undefined;
  return {
    now: Date.now,
    roots: () => (roots ??= rootCertificates.map((pem) => new X509Certificate(pem))),
    download,
    checkRevocation: createRevocationCheck(download, Date.now),
  };
}

export function createVerifier(
  { mode, customOrigin, extraRoots, clientFor }: VerifierOptions,
  surroundings: Surroundings,
): (delivery: Delivery, accounts: App[]) => Promise<Verification> {
  const extra = extraRoots && { roots: extraRoots, origin: customOrigin };
  const checkLocally = createLocalCheck({ ...surroundings, extra });
  const checkByApi = createApiCheck();

  function otherOrigin({ environment }: App): string | undefined {
    return mode === 'api' || (extraRoots && environment === 'sandbox') ? customOrigin : undefined;
  }

  return async ({ headers, body }, accounts) => {
    const noId = undecided('No webhook id is set. Register the webhook on the Credentials page.');
    if (!accounts.some(({ webhookId }) => webhookId)) return noId;
    const transmission = readTransmission(headers);
    if (typeof transmission === 'string') return forged(transmission);

    const served = accounts.filter((each) =>
      isCertificateAddress(transmission.cert_url, each.environment, otherOrigin(each)),
    );
    const account = served.find(({ webhookId }) => webhookId);
    if (!account?.webhookId) {
      return served.some((each) => each === accounts[0])
        ? noId
        : forged("The certificate's address is not PayPal's for this environment.");
    }
    const { environment, webhookId, clientId, clientSecret } = account;

    let finding =
      mode === 'local'
        ? await checkLocally(transmission, body, { environment, webhookId })
        : undecided('There are no credentials to ask PayPal with.');
    if (finding.verdict === 'undecided' && clientId && clientSecret) {
      const call = clientFor({ environment, clientId, clientSecret });
      finding = await checkByApi(call, transmission, body, webhookId);
    }
    return finding.verdict === 'genuine' ? { ...finding, environment } : finding;
  };
}
