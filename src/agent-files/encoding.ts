import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { detectEncoding, type Encoding } from '../text/decode.js';
import { readBytes } from '../workspace/read.js';

/** `bytes` is for a legacy code page: each byte stands for itself, so that none has to be guessed. */
export type FileEncoding = Encoding | 'bytes';

/** Undefined for bytes that could not be written back as they are. */
export function encodingOf(bytes: Buffer): FileEncoding | undefined {
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-8') return isUtf8(bytes) ? encoding : 'bytes';
  const isUtf32 = bytes[2] === 0 && bytes[3] === 0;
  return bytes.length % 2 === 0 && !isUtf32 ? encoding : undefined;
}

/** A byte-order mark stays in the text, so that `encodeFile` gives the same bytes back. */
export function decodeFile(bytes: Buffer, encoding: FileEncoding = 'utf-8'): string {
  if (encoding === 'utf-16be')
    return Buffer.from(bytes.subarray(0, bytes.length & ~1))
      .swap16()
      .toString('utf16le');
  return bytes.toString(encoding === 'bytes' ? 'latin1' : encoding);
}

export function encodeFile(text: string, encoding: FileEncoding = 'utf-8'): Buffer {
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
  return Buffer.from(text, encoding === 'bytes' ? 'latin1' : encoding);
}

/** In a legacy code page, only ASCII can be read or written without a guess. */
export const beyondAscii = (text: string = ''): string => text.replace(/\p{ASCII}+/gu, '');

/** A file's text, and the encoding to write it back in. Undefined if the path is no file. */
export function readInOwnEncoding(path: string): { text: string; encoding?: FileEncoding } | undefined {
  const bytes = statSync(path, { throwIfNoEntry: false })?.isFile() ? readBytes(path) : undefined;
  const encoding = bytes && encodingOf(bytes);
  return bytes && { text: decodeFile(bytes, encoding), encoding };
}
