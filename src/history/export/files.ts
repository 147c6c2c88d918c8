import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { UserError } from '../../errors.js';
import { detectEncoding } from '../../text/decode.js';
import { InvalidRecord } from '../records.js';

const CHUNK_BYTES = 2 ** 20;
const PART = /^(?:review_comments|pulls|prs)(?:\.(?:json|jsonl|ndjson)(?:\.gz)?)?$/;
const DATA_FILE = /^[^.].*\.(?:json|jsonl|ndjson)(?:\.gz)?$/;

function listMatching(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(folder).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(folder, name));
}

/** The files that make up the export at `path`. */
export function listExportFiles(path: string): string[] {
  if (!existsSync(path)) throw new UserError(`${path} does not exist. Give --input an export's file or folder.`);
  if (!statSync(path).isDirectory()) return [path];
  const stageFolder = join(path, '1-download');
  // Reversed, the comments come first, so the repository's name is found without reading the pull requests.
  const parts = listMatching(existsSync(stageFolder) ? stageFolder : path, PART).reverse();
  const files = parts.flatMap((part) => (statSync(part).isDirectory() ? listMatching(part, DATA_FILE) : part));
  if (files.length > 0) return files;
  throw new UserError(
    `${path} holds no export: it has neither review_comments.jsonl nor review_comments/*.json. Give --input the file itself.`,
  );
}

/** The first bytes of a stream, and the whole stream again. Pipes cannot be read twice. */
async function peek(source: AsyncIterable<Buffer>): Promise<[Buffer, AsyncIterable<Buffer>]> {
  const chunks = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < 4) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* replay(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => chunks };
    } finally {
      await chunks.return?.();
    }
  }
  return [head, replay()];
}

/** A file's content as UTF-8, unpacked where it is gzip and converted where it is UTF-16. */
export async function* streamUtf8(file: string): AsyncGenerator<Buffer> {
  let [head, chunks] = await peek(createReadStream(file, { highWaterMark: CHUNK_BYTES }));
  if (head[0] === 0x1f && head[1] === 0x8b) {
    // A failure reaches the reader of the last stream, so the callback has nothing to do.
    [head, chunks] = await peek(pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), () => {}));
  }
  const signature = head.toString('hex', 0, 4);
  if (signature === '504b0304') throw new InvalidRecord('this is a zip archive; unpack it first');
  if (signature === 'fffe0000' || signature === '0000feff') throw new InvalidRecord('this is UTF-32; save it as UTF-8');
  const encoding = detectEncoding(head);
  if (encoding === 'utf-8') return yield* chunks;
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}
