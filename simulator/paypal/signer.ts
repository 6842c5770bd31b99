import { randomBytes, randomUUID, sign, verify, type KeyObject } from 'node:crypto';
import { crc32 } from 'node:zlib';

import { issueCertificate, issueList, keysOf } from '../certificates';
import { timestamp } from '../clock';

export type SignatureHeaders = Record<string, string>;

export const SIGNER_NAME = 'messageverificationcerts.sandbox.paypal.com';

export const newCertificatePath = (): string =>
  `/v1/notifications/certs/CERT${randomBytes(12).toString('hex').replace(/.{8}/g, '-$&')}`;

const message = (id: string, time: string, webhookId: string, body: string): Buffer =>
  Buffer.from([id, time, webhookId, crc32(body)].join('|'));

export function signDelivery(key: KeyObject, certUrl: string, webhookId: string, body: string) {
  const [id, time] = [randomUUID(), timestamp(Date.now())];
  const signature = sign('sha256', message(id, time, webhookId, body), key);
  return {
    'paypal-transmission-id': id,
    'paypal-transmission-time': time,
    'paypal-transmission-sig': signature.toString('base64'),
    'paypal-cert-url': certUrl,
    'paypal-auth-algo': 'SHA256withRSA',
  };
}

/** A root, an issuer and a signing certificate, laid out as PayPal's and its CA's are. */
export async function createSigner(url: string, signingKey?: string) {
  const [leafPath, issuerPath, listPath] = [newCertificatePath(), '/pki/ca.crt', '/pki/ca.crl'];
  const root = await issueCertificate({ name: 'Simulator root', isAuthority: true });
  const issuer = await issueCertificate({ name: 'Simulator CA', isAuthority: true, issuer: root });
  const leaf = await issueCertificate({
    name: SIGNER_NAME,
    keys: signingKey ? await keysOf(signingKey) : undefined,
    issuer,
    issuerUrl: url + issuerPath,
    listUrl: url + listPath,
  });

  return {
    rootPem: root.pem,
    /** What may be downloaded, by path. */
    files: new Map<string, string | Buffer>([
      [leafPath, leaf.pem.replaceAll('\n', '\r\n')],
      [issuerPath, issuer.der],
      [listPath, await issueList(issuer)],
    ]),

    sign: (webhookId: string, body: string): SignatureHeaders =>
      signDelivery(leaf.privateKey, url + leafPath, webhookId, body),

    hasSigned: (id: string, time: string, webhookId: string, body: string, signature: string) =>
      verify(
        'sha256',
        message(id, time, webhookId, body),
        leaf.privateKey,
        Buffer.from(signature, 'base64'),
      ),
  };
}

export type Signer = Awaited<ReturnType<typeof createSigner>>;
