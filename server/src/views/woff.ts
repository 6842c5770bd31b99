import { inflateSync } from 'node:zlib';

/** A WOFF file as a plain font. The PDF library would unpack a whole table again for each glyph, which takes seconds. */
export function unpacked(file: Buffer): Buffer {
  if (file.toString('latin1', 0, 4) !== 'wOFF') return file;
  const count = file.readUInt16BE(12);
  const head = Buffer.alloc(12 + 16 * count);
  file.copy(head, 0, 4, 8);
  head.writeUInt16BE(count, 4);

  let offset = head.length;
  const tables = Array.from({ length: count }, (_, index) => {
    const [from, to] = [44 + 20 * index, 12 + 16 * index];
    const [start = 0, packed = 0, length = 0] = [4, 8, 12].map((at) =>
      file.readUInt32BE(from + at),
    );
    const bytes = file.subarray(start, start + packed);
    const table = Buffer.concat(
      [packed < length ? inflateSync(bytes) : bytes],
      Math.ceil(length / 4) * 4,
    );
    file.copy(head, to, from, from + 4);
    head.writeUInt32BE(offset, to + 8);
    head.writeUInt32BE(length, to + 12);
    offset += table.length;
    return table;
  });
  return Buffer.concat([head, ...tables]);
}
