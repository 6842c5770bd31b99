import { verify, type X509Certificate } from 'node:crypto';

// Read here because the ASN.1 parser behind @peculiar/x509 refuses a list of 30,000 entries, and
// takes 50 ms for each thousand below that. A public CA's lists are of that size. See RFC 5280, 5.1.

const [INTEGER, SEQUENCE, UTC_TIME, GENERALIZED_TIME] = [0x02, 0x30, 0x17, 0x18];

/** By object identifier: RSA, then ECDSA. */
const HASHES: Record<string, string> = {
  '2a864886f70d01010b': 'sha256',
  '2a864886f70d01010c': 'sha384',
  '2a864886f70d01010d': 'sha512',
  '2a8648ce3d040302': 'sha256',
  '2a8648ce3d040303': 'sha384',
  '2a8648ce3d040304': 'sha512',
};

interface Element {
  tag: number;
  whole: Buffer;
  content: Buffer;
}

function* elements(bytes: Buffer = Buffer.alloc(0)): Generator<Element> {
  for (let at = 0; at < bytes.length;) {
    const first = bytes.readUInt8(at + 1);
    const lengthBytes = first < 0x80 ? 0 : first - 0x80;
    const start = at + 2 + lengthBytes;
    const end = start + (first < 0x80 ? first : bytes.readUIntBE(at + 2, lengthBytes));
    if (end > bytes.length) throw new RangeError('The list is cut short.');
    const [whole, content] = [bytes.subarray(at, end), bytes.subarray(start, end)];
    yield { tag: bytes.readUInt8(at), whole, content };
    at = end;
  }
}

function timeOf(element: Element | undefined): number | undefined {
  if (element?.tag !== UTC_TIME && element?.tag !== GENERALIZED_TIME) return undefined;
  const text = (element.tag === UTC_TIME ? '20' : '') + element.content.toString('latin1');
  return Date.parse(text.replace(/^(.{4})(..)(..)(..)(..)(..)Z$/, '$1-$2-$3T$4:$5:$6Z'));
}

export const serialKey = (hex: string): string => hex.toLowerCase().replace(/^0+/, '');

export interface RevocationList {
  serials: Set<string>;
  nextUpdate: number | undefined;
}

/** Reads a DER list. Gives nothing unless it is whole and `issuer` has signed it. */
export function readRevocationList(
  der: Buffer,
  issuer: X509Certificate,
): RevocationList | undefined {
  try {
    const [list] = elements(der);
    const [signed, algorithm, signature] = elements(list?.content);
    const [identifier] = elements(algorithm?.content);
    const hash = HASHES[identifier?.content.toString('hex') ?? ''];
    if (!signed || !signature || !hash) return undefined;
    if (!verify(hash, signed.whole, issuer.publicKey, signature.content.subarray(1))) {
      return undefined;
    }

    // An optional version, the algorithm, the issuer, this update, and optional further fields.
    const fields = [...elements(signed.content)];
    const [thisUpdate, ...rest] = fields.slice(fields[0]?.tag === INTEGER ? 3 : 2);
    // The issuer signs certificates too, and they have no time in this place.
    if (timeOf(thisUpdate) === undefined) return undefined;
    const serials = new Set<string>();
    for (const entry of elements(rest.find(({ tag }) => tag === SEQUENCE)?.content)) {
      const [serial] = elements(entry.content);
      if (serial) serials.add(serialKey(serial.content.toString('hex')));
    }
    return { serials, nextUpdate: timeOf(rest[0]) };
  } catch {
    return undefined;
  }
}
