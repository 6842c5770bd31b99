import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import { issueCertificate, issueList, type Certified } from '../../simulator/certificates';
import { newCertificatePath, signDelivery, SIGNER_NAME } from '../../simulator/paypal/signer';
import { eventBody, VERIFY } from '../support/events';
import { useSite } from '../support/use-site';

const rootFile = path.join(os.tmpdir(), `pay-now-root-${randomUUID()}.pem`);
const YESTERDAY = new Date(Date.now() - 86_400_000);
let root: Certified, issuer: Certified, stranger: Certified;

const site = useSite(async () => {
  root = await issueCertificate({ name: 'Test root', isAuthority: true });
  issuer = await issueCertificate({ name: 'Test CA', isAuthority: true, rsa: true, issuer: root });
  stranger = await issueCertificate({ name: 'Test CA', isAuthority: true, rsa: true });
  fs.writeFileSync(rootFile, root.pem);
  return { webhooks: true, env: { PAYPAL_WEBHOOK_CA_FILE: rootFile, PAY_NOW_TIMEOUT_MS: '1500' } };
});
afterAll(() => fs.rmSync(rootFile));

function serve(body: unknown, where = `/pki/${randomUUID()}`, fault = {}) {
  site.simulator.addFault({ on: `${where}$`, status: 200, body, times: 9, ...fault });
  return site.simulator.url + where;
}

/** A signing certificate with its issuer and its list, each right unless said otherwise. */
async function certify(
  request = {},
  list: (leaf: Certified) => ReturnType<typeof issueList> = () => issueList(issuer),
) {
  const listPath = `/pki/${randomUUID()}`;
  const leaf = await issueCertificate({
    name: SIGNER_NAME,
    issuer,
    keys: stranger.keys,
    issuerUrl: serve(issuer.der),
    listUrl: site.simulator.url + listPath,
    ...request,
  });
  serve(await list(leaf), listPath);
  return leaf;
}

async function deliver(leaf: Certified, url = serve(leaf.pem, newCertificatePath())) {
  const body = eventBody();
  const answer = await site.deliver(body, signDelivery(leaf.privateKey, url, site.webhookId, body));
  // The simulator has not signed these, so when it is asked it says no.
  return site.calls().includes(VERIFY) ? 'left to PayPal' : (answer.error?.message ?? 'accepted');
}

test('a certificate that chains to the root and is not on its list is accepted', async () => {
  const other = await certify();
  expect(await deliver(await certify({}, () => issueList(issuer, [other])))).toBe('accepted');
});

test('one from the extra root itself may name no list', async () => {
  const leaf = await certify({ issuer: root, issuerUrl: undefined, listUrl: undefined });
  expect(await deliver(leaf)).toBe('accepted');
});

test.each([
  ['revoked', () => certify({}, (leaf) => issueList(issuer, [leaf]))],
  ['self-signed', () => certify({ issuer: undefined })],
  ["not PayPal's", () => certify({ name: 'shop.example.com' })],
  ["not PayPal's", () => certify({ name: 'messageverificationcerts.paypal.com' })],
  ["not PayPal's", () => certify({ name: '*.sandbox.paypal.com' })],
  ['not valid now', () => certify({ notAfter: YESTERDAY })],
])('a certificate that is %s is refused', async (reason, make) => {
  expect(await deliver(await make())).toContain(reason);
});

test.each([
  ['an untrusted issuer', () => certify({ issuer: stranger, issuerUrl: serve(stranger.der) })],
  ['an issuer on another host', () => certify({ issuerUrl: `${site.app.url}/issuer-probe` })],
  ['a list on another host', () => certify({ listUrl: `${site.app.url}/list-probe` })],
  ['a list that someone else signed', () => certify({}, () => issueList(stranger))],
  ['a list that is out of date', () => certify({}, () => issueList(issuer, [], YESTERDAY))],
  ['a certificate in place of its list', () => certify({}, async (leaf) => leaf.der)],
  [
    'an issuer that is no authority',
    async () => {
      const plain = await issueCertificate({ name: 'plain.example.com', issuer: root });
      return certify({ issuer: plain, issuerUrl: serve(plain.der), listUrl: undefined });
    },
  ],
])('%s cannot be decided here', async (_, make) => {
  expect(await deliver(await make())).toBe('left to PayPal');
  expect(site.app.log).not.toContain('-probe');
});

test('another host or path is refused without a download', async () => {
  const leaf = await certify();
  const right = newCertificatePath();
  for (const url of [
    site.app.url + right,
    `${site.simulator.url}@${site.app.url.slice(7)}${right}`,
    serve(leaf.pem),
    `${site.simulator.url}${right}/../../../x`,
    `${site.simulator.url}${right}?x`,
  ]) {
    expect(await deliver(leaf, url)).toContain("address is not PayPal's");
  }
  expect([site.calls(), site.app.log.includes('CERT-')]).toEqual([[], false]);
});

test('a redirect is not followed, and a download is bounded in size and time', async () => {
  const leaf = await certify();
  const headers = { Location: serve(leaf.pem, newCertificatePath()) };
  const moved = serve('', newCertificatePath(), { status: 302, headers });
  expect(await deliver(leaf, moved)).toContain('no certificate');
  expect(site.calls()).toHaveLength(1);

  const large = serve(leaf.pem.padEnd(100_000), newCertificatePath());
  expect(await deliver(leaf, large)).toContain('no certificate');
  const slow = serve(leaf.pem, newCertificatePath(), { delayMs: 600_000 });
  expect(await deliver(leaf, slow)).toBe('left to PayPal');
});
