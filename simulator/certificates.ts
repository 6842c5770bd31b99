import { createPrivateKey, createPublicKey, KeyObject, randomBytes, webcrypto } from 'node:crypto';

import * as x509 from '@peculiar/x509';

const YEAR = 365 * 86_400_000;
const RSA = {
  name: 'RSASSA-PKCS1-v1_5',
  hash: 'SHA-256',
  modulusLength: 2048,
  publicExponent: new Uint8Array([1, 0, 1]),
};
const ECDSA = { name: 'ECDSA', hash: 'SHA-256', namedCurve: 'P-256' };
const crypto = webcrypto as Crypto;

export interface Certified {
  certificate: x509.X509Certificate;
  keys: CryptoKeyPair;
  pem: string;
  der: Buffer;
  privateKey: KeyObject;
}

export interface CertificateRequest {
  name: string;
  /** Default: it signs itself. */
  issuer?: Certified;
  isAuthority?: boolean;
  /** Authorities get an elliptic-curve key unless this is set, since it is quicker to make. */
  rsa?: boolean;
  keys?: CryptoKeyPair;
  issuerUrl?: string;
  listUrl?: string;
  notAfter?: Date;
}

const algorithmOf = ({ privateKey }: CryptoKeyPair) =>
  privateKey.algorithm.name === ECDSA.name ? ECDSA : RSA;

/** The pair of an RSA private key in PEM. */
export async function keysOf(pem: string): Promise<CryptoKeyPair> {
  const privateDer = createPrivateKey(pem).export({ type: 'pkcs8', format: 'der' });
  const publicDer = createPublicKey(pem).export({ type: 'spki', format: 'der' });
  return {
    privateKey: await webcrypto.subtle.importKey('pkcs8', privateDer, RSA, true, ['sign']),
    publicKey: await webcrypto.subtle.importKey('spki', publicDer, RSA, true, ['verify']),
  };
}

export async function issueCertificate(request: CertificateRequest): Promise<Certified> {
  const { name, issuer, isAuthority = false, rsa = !isAuthority, issuerUrl, listUrl } = request;
  const keys =
    request.keys ?? (await crypto.subtle.generateKey(rsa ? RSA : ECDSA, true, ['sign', 'verify']));
  const signer = issuer?.keys ?? keys;
  const extensions = [
    new x509.BasicConstraintsExtension(isAuthority, undefined, true),
    !isAuthority && new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: name }]),
    issuerUrl && new x509.AuthorityInfoAccessExtension({ caIssuers: issuerUrl }),
    listUrl && new x509.CRLDistributionPointsExtension([listUrl]),
  ].filter((extension) => extension instanceof x509.Extension);
  const certificate = await x509.X509CertificateGenerator.create(
    {
      serialNumber: `0a${randomBytes(15).toString('hex')}`,
      subject: `CN=${name}`,
      issuer: issuer?.certificate.subject ?? `CN=${name}`,
      notBefore: new Date(Date.now() - YEAR),
      notAfter: request.notAfter ?? new Date(Date.now() + 10 * YEAR),
      publicKey: keys.publicKey,
      signingKey: signer.privateKey,
      signingAlgorithm: algorithmOf(signer),
      extensions,
    },
    crypto,
  );
  return {
    certificate,
    keys,
    pem: `${certificate.toString('pem')}\n`,
    der: Buffer.from(certificate.rawData),
    privateKey: KeyObject.from(keys.privateKey),
  };
}

/** A revocation list, as DER. */
export async function issueList(
  issuer: Certified,
  revoked: Certified[] = [],
  nextUpdate = new Date(Date.now() + 10 * YEAR),
): Promise<Buffer> {
  const list = await x509.X509CrlGenerator.create(
    {
      issuer: issuer.certificate.subject,
      thisUpdate: new Date(Date.now() - YEAR),
      nextUpdate,
      signingKey: issuer.keys.privateKey,
      signingAlgorithm: algorithmOf(issuer.keys),
      entries: revoked.map(({ certificate }) => ({ serialNumber: certificate.serialNumber })),
    },
    crypto,
  );
  return Buffer.from(list.rawData);
}
