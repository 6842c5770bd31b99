import { generateKeyPairSync, X509Certificate } from 'node:crypto';

import { findIssuers } from '../../server/src/providers/paypal/webhooks/chain';
import { listUrlsOf } from '../../server/src/providers/paypal/webhooks/revocation';
import {
  createVerifier,
  realSurroundings,
} from '../../server/src/providers/paypal/webhooks/verifier';
import { signDelivery } from '../../simulator/paypal/signer';
import { bytes, json, names } from './data';

const certificate = (file: string) => new X509Certificate(bytes(`paypal/${file}`));
const deliveries = names('paypal/signed');

async function verify(name: string, changes: any = {}) {
  const folder = `paypal/signed/${name}`;
  const [meta, headers] = [json(`${folder}/meta.json`), json(`${folder}/headers.json`)];
  const environment = meta.origin === 'sandbox' ? 'sandbox' : 'live';
  const body = bytes(`${folder}/body.raw`);
  if (changes.flip) body[body.length >> 1] ^= 1;
  const verifier = createVerifier(
    { mode: 'local', clientFor: () => Promise.reject as never },
    {
      now: () => changes.now ?? Date.parse(meta.valid_at),
      roots: () => [certificate(changes.root ?? meta.root)],
      async download(url) {
        if (url === headers['paypal-cert-url']) return bytes(`${folder}/cert.pem`);
        expect(url).toMatch(/^http:\/\/cacerts\.digicert\.com\//);
        return certificate(meta.intermediate).raw;
      },
      async checkRevocation(_leaf, issuer, urls) {
        expect(issuer.subject).toBe(certificate(meta.intermediate).subject);
        expect(urls.map((url) => new URL(url).host)).toEqual([
          'crl3.digicert.com',
          'crl4.digicert.com',
        ]);
        return changes.status ?? 'good';
      },
    },
  );
  const webhookId = changes.webhookId ?? meta.webhook_id;
  const account = { environment, webhookId, clientId: null, clientSecret: null } as const;
  return (await verifier({ headers, body }, [account])).verdict;
}

test('there are 26 signed deliveries', () => expect(deliveries).toHaveLength(26));

test.each(deliveries)('%s verifies as it was, and in no other way', async (name) => {
  expect({
    asItWas: await verify(name),
    changedByte: await verify(name, { flip: true }),
    otherId: await verify(name, { webhookId: '1AB23456CD789012E' }),
    today: await verify(name, { now: Date.now() }),
    revoked: await verify(name, { status: 'revoked' }),
    otherRoot: await verify(name, { root: 'certs/root-DigiCertGlobalRootG2.pem' }),
  }).toEqual({
    asItWas: 'genuine',
    changedByte: 'forged',
    otherId: 'forged',
    today: 'forged',
    revoked: 'forged',
    otherRoot: 'undecided',
  });
});

describe('the 2026 sandbox certificate', () => {
  const leaf = certificate('certs/sandbox-2026-bf9ab596.pem');
  const { roots } = realSurroundings(1);

  test("chains to one of Node's own roots, and names its lists", async () => {
    const issuers = await findIssuers(leaf, {
      roots: roots(),
      offered: [],
      download: async () => certificate('certs/intermediate-DigiCertEVRSACAG2.pem').raw,
      mayFetch: (url) => url === 'http://cacerts.digicert.com/DigiCertEVRSACAG2.crt',
    });
    expect(issuers?.map(({ subject }) => subject.split('CN=')[1])).toEqual([
      'DigiCert EV RSA CA G2',
      'DigiCert Global Root G2',
    ]);
    expect(await listUrlsOf(leaf)).toContain('http://crl3.digicert.com/DigiCertEVRSACAG2.crl');
  });

  test('passes the checks of subject and time, so that only the signature is left', async () => {
    const url =
      'https://api.sandbox.paypal.com/v1/notifications/certs/CERT-00000000-00000000-bf9ab596';
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const verifier = createVerifier(
      { mode: 'local', clientFor: () => Promise.reject as never },
      {
        roots,
        now: () => Date.UTC(2026, 5),
        download: async () => leaf.raw,
        checkRevocation: async () => 'good',
      },
    );
    const delivery = {
      headers: signDelivery(privateKey, url, 'ID', '{}'),
      body: Buffer.from('{}'),
    };
    const account = { webhookId: 'ID', clientId: null, clientSecret: null };
    expect(await verifier(delivery, [{ ...account, environment: 'sandbox' }])).toMatchObject({
      reason: expect.stringContaining('signature does not fit'),
    });
  });
});
