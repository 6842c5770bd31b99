import { sign, X509Certificate } from 'node:crypto';

import fc from 'fast-check';

import { addressProblem } from '../../server/src/domain/address';
import { afterFailure } from '../../server/src/domain/job';
import { readEvent, SUBSCRIBED_TYPES } from '../../server/src/providers/paypal/webhooks/events';
import { readRevocationList } from '../../server/src/providers/paypal/webhooks/revocation-list';
import {
  isCertificateAddress,
  readTransmission,
} from '../../server/src/providers/paypal/webhooks/transmission';
import { issueCertificate, issueList } from '../../simulator/certificates';

const PATH = '/v1/notifications/certs/CERT-0123abcd-0123abcd-0123abcd';

test.each([
  [`https://api.sandbox.paypal.com${PATH}`, true],
  [`https://api-m.sandbox.paypal.com${PATH}`, true],
  [`https://api.paypal.com${PATH}`, false],
  [`http://api.sandbox.paypal.com${PATH}`, false],
  [`https://api.sandbox.paypal.com.example.com${PATH}`, false],
  [`https://api.sandbox.paypal.com@example.com${PATH}`, false],
  [`https://api.sandbox.paypal.com:8443${PATH}`, false],
  [`https://www.sandbox.paypal.com${PATH}`, false],
  [`https://api.sandbox.paypal.com${PATH}/../x`, false],
  [`https://api.sandbox.paypal.com${PATH}?x`, false],
  ['https://api.sandbox.paypal.com/v1/notifications/certs/other', false],
])('%s is a sandbox certificate address: %s', (url, expected) => {
  expect(isCertificateAddress(url, 'sandbox')).toBe(expected);
});

test.each([
  ['https://shop.example.com/cms', null],
  ['https://shop.example.com:443', null],
  ['http://shop.example.com', 'notHttps'],
  ['https://shop.example.com:1337', 'notPort443'],
  ['http://localhost:1337', 'notPublic'],
  ['https://strapi', 'notPublic'],
  ['https://cms.local', 'notPublic'],
  ['https://192.168.1.4', 'notPublic'],
  ['https://172.20.0.2', 'notPublic'],
  ['https://[::1]', 'notPublic'],
])('the webhook address %s has the problem %s', (url, problem) => {
  expect(addressProblem(url)).toBe(problem);
});

test('an event with any resource is read, and any other text is refused without an error', () => {
  fc.assert(
    fc.property(fc.constantFrom(...SUBSCRIBED_TYPES), fc.jsonValue(), (event_type, resource) => {
      const event = readEvent(JSON.stringify({ id: 'WH-1', event_type, resource }));
      expect(event).toMatchObject({ id: 'WH-1', type: event_type });
    }),
  );
  fc.assert(fc.property(fc.oneof(fc.string(), fc.json()), (text) => readEvent(text) === undefined));
});

test('arbitrary headers are refused with a reason that names one', () => {
  const names = [
    'transmission-id',
    'transmission-time',
    'transmission-sig',
    'cert-url',
    'auth-algo',
  ];
  const headers = fc.dictionary(
    fc.constantFrom(...names.map((name) => `paypal-${name}`)),
    fc.oneof(fc.string({ unit: 'binary' }), fc.array(fc.string())),
  );
  fc.assert(fc.property(headers, (given) => /^The paypal-/.test(String(readTransmission(given)))));
});

test("a job's waits double from the interval, and it fails at the last try", () => {
  const timing = { intervalMs: 1000, leaseMs: 1, maxTries: 4 };
  expect([0, 1, 2, 3].map((failures) => afterFailure({ failures }, 'x', 0, timing))).toMatchObject([
    { dueAt: 1000 },
    { dueAt: 2000 },
    { dueAt: 4000 },
    { state: 'failed', dueAt: null },
  ]);
});

describe('a revocation list', () => {
  const authority = issueCertificate({ name: 'CA', isAuthority: true, rsa: true });
  const read = async (der: Buffer) =>
    readRevocationList(der, new X509Certificate((await authority).der));

  test('is refused when cut short or changed anywhere in what is signed', async () => {
    const list = await issueList(await authority, [await authority]);
    expect((await read(list))?.serials.size).toBe(1);
    for (let at = 4; at < list.length - 280; at++) {
      const changed = Buffer.from(list);
      changed[at] ^= 1;
      expect([await read(changed), await read(list.subarray(0, at))]).toEqual([
        undefined,
        undefined,
      ]);
    }
  });

  test("of a public CA's size is read whole", async () => {
    const der = (tag: number, ...parts: Buffer[]) => {
      const content = Buffer.concat(parts);
      const head = Buffer.from([tag, 0x83, 0, 0, 0]);
      head.writeUIntBE(content.length, 2, 3);
      return Buffer.concat([head, content]);
    };
    const algorithm = der(0x30, der(6, Buffer.from('2a864886f70d01010b', 'hex')));
    const time = der(0x17, Buffer.from('300101000000Z'));
    const serial = (n: number) => der(2, Buffer.from(`00${(0x800000 + n).toString(16)}`, 'hex'));
    const entries = Array.from({ length: 50_000 }, (_, n) => der(0x30, serial(n), time));
    const signed = der(0x30, algorithm, der(0x30), time, time, der(0x30, Buffer.concat(entries)));
    const signature = sign('sha256', signed, (await authority).privateKey);

    const list = await read(der(0x30, signed, algorithm, der(3, Buffer.of(0), signature)));

    expect([list?.serials.size, list?.serials.has('80c34f'), list?.nextUpdate]).toEqual([
      50_000,
      true,
      Date.UTC(2030, 0),
    ]);
  });
});
