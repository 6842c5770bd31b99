import { X509Certificate } from 'node:crypto';

const PEM = /-----BEGIN CERTIFICATE-----([^-]+)-----END CERTIFICATE-----/g;

/** The certificates in a PEM text, however an editor has saved it. Throws on a damaged one. */
export function readPem(bytes: Buffer): X509Certificate[] {
  // Dropping zero bytes reads UTF-16 too, as PowerShell writes it.
  const text = bytes.toString('latin1').replaceAll('\0', '');
  return [...text.matchAll(PEM)].map(
    ([, content = '']) => new X509Certificate(Buffer.from(content, 'base64')),
  );
}
