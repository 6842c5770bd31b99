import { open } from 'node:fs/promises';
import path from 'node:path';
import type { Readable } from 'node:stream';

import type { Core } from '@strapi/strapi';
import parseRange from 'range-parser';

import { addressesOf } from '../config/addresses';
import type { PaidFile } from '../store/paid-files';

const WAIT_MS = 30_000;
const PASSED_ON = ['content-length', 'content-range', 'content-encoding', 'etag', 'last-modified'];

export interface Wanted {
  range?: string;
  'if-range'?: string;
}

export interface Served {
  status: number;
  headers: Record<string, string>;
  body?: Readable;
}

async function fromDisk(file: string, wanted: Wanted): Promise<Served> {
  const handle = await open(file);
  const { size, mtime } = await handle.stat();
  const headers = { etag: `"${size}-${+mtime}"`, 'last-modified': mtime.toUTCString() };
  const { range, 'if-range': version } = wanted;
  const isSame = !version || Object.values(headers).includes(version);
  // The parser refuses the last bytes of a file that has fewer, which means all of it.
  const isAll = Number(/^bytes=-(\d+)$/.exec(range ?? '')?.[1]) > size;
  const parts =
    range?.startsWith('bytes=') && isSame && !isAll && parseRange(size, range, { combine: true });
  if (parts === -1) {
    await handle.close();
    return { status: 416, headers: { 'content-range': `bytes */${size}` } };
  }
  // A request for several parts may be answered with the whole.
  const part = Array.isArray(parts) && parts.length === 1 ? parts[0] : undefined;
  return {
    status: part ? 206 : 200,
    body: handle.createReadStream(part),
    headers: {
      ...headers,
      'content-length': String(part ? part.end - part.start + 1 : size),
      ...(part && { 'content-range': `bytes ${part.start}-${part.end}/${size}` }),
    },
  };
}

async function fromAddress(url: string, wanted: Wanted): Promise<Served> {
  // Axios's own timeout would also end a download that its reader has paused.
  const waiting = new AbortController();
  const timer = setTimeout(() => waiting.abort(), WAIT_MS);
  const { default: axios } = await import('axios');
  const { status, headers, data } = await axios
    .get<Readable>(url, {
      headers: { ...wanted, accept: '*/*', 'accept-encoding': 'identity' },
      ...{ responseType: 'stream', decompress: false, validateStatus: null },
      signal: waiting.signal,
    })
    .finally(() => clearTimeout(timer));
  const passed = (names: string[]) =>
    Object.fromEntries(
      names.flatMap((name) => (headers[name] ? [[name, String(headers[name])]] : [])),
    );
  if (status === 200 || status === 206) return { status, headers: passed(PASSED_ON), body: data };
  // The storage's own words may hold the file's address.
  data.destroy();
  if (status === 416) return { status, headers: passed(['content-range']) };
  throw new Error(`Its storage answered ${status}.`);
}

/** A file of the Media Library, or a part of it, from wherever the upload provider keeps it. */
export async function streamOf(
  strapi: Core.Strapi,
  file: PaidFile,
  wanted: Wanted,
): Promise<Served> {
  if (file.provider === 'local') {
    const name = path.basename(`${file.hash}${file.ext ?? ''}`);
    return fromDisk(path.join(strapi.dirs.static.public, 'uploads', name), wanted);
  }
  const files = strapi.plugin('upload').service('file') as {
    signFileUrls(file: PaidFile): Promise<PaidFile>;
  };
  // A private bucket serves only signed addresses.
  const { url } = await files.signFileUrls(file);
  return fromAddress(new URL(url, addressesOf(strapi).site()).href, wanted);
}
