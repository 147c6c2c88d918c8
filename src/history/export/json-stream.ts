import { isAscii, isUtf8 } from 'node:buffer';
import { LIMITS } from '../limits.js';
import { InvalidRecord, type RawRecord } from '../records.js';

const [TAB, NEWLINE, RETURN, SPACE, QUOTE, COMMA] = [9, 10, 13, 32, 34, 44];
const [OPEN_LIST, BACKSLASH, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 92, 93, 123, 125];
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
/** Longer lines hold whole lists, or more nesting than JSON.parse should be given unchecked. */
const QUICK_LINE_BYTES = 2 ** 20;

function endOfString(bytes: Buffer, open: number): number {
  for (let at = bytes.indexOf(QUOTE, open + 1); at >= 0; at = bytes.indexOf(QUOTE, at + 1)) {
    let slashes = 0;
    while (bytes[at - slashes - 1] === BACKSLASH) slashes++;
    if (slashes % 2 === 0) return at;
  }
  return bytes.length;
}

function checkNesting(depth: number): void {
  if (depth > LIMITS.nesting) throw new InvalidRecord(`the JSON is nested more than ${LIMITS.nesting} levels deep`);
}

/** Where the object that opens at `start` ends; undefined when it goes on past these bytes. */
function endOfObject(bytes: Buffer, start: number): number | undefined {
  let depth = 0;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) at = endOfString(bytes, at);
    else if (byte === OPEN_OBJECT || byte === OPEN_LIST) checkNesting(++depth);
    else if ((byte === CLOSE_OBJECT || byte === CLOSE_LIST) && --depth === 0) return at + 1;
  }
  return undefined;
}

function parseObject(bytes: Buffer): RawRecord | undefined {
  const ascii = isAscii(bytes);
  if (!ascii && !isUtf8(bytes)) throw new InvalidRecord('this is not valid UTF-8; save the file as UTF-8');
  try {
    return JSON.parse(bytes.toString(ascii ? 'latin1' : 'utf8'));
  } catch {
    return undefined;
  }
}

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) lines++;
  return lines;
}

/**
 * Finds the objects in UTF-8 that holds JSON Lines, a list, lists of lists or lists back to back, one object in memory
 * at a time. After an `InvalidRecord`, `line` is where the fault is.
 */
export class ObjectSplitter {
  line = 1;
  private openLists = 0;
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  private scanAt = 0;
  private skippedBytes = 0;
  private isLineEach = true;

  *push(chunk: Buffer): Generator<RawRecord> {
    this.pending.push(chunk);
    this.pendingBytes += chunk.length;
    if (this.pendingBytes >= this.scanAt) yield* this.scan();
  }

  *end(): Generator<RawRecord> {
    yield* this.scan();
    if (this.pendingBytes > 0) throw new InvalidRecord('the object that starts here is cut off or not valid JSON');
    if (this.openLists > 0) throw new InvalidRecord('the file is cut off: a list is not closed');
  }

  private *scan(): Generator<RawRecord> {
    const bytes = Buffer.concat(this.pending);
    let at = 0;
    while (at < bytes.length) {
      if (bytes[at] !== OPEN_OBJECT) {
        this.skip(bytes[at++] as number);
        continue;
      }
      const found = this.readLine(bytes, at) ?? this.readObject(bytes, at);
      if (!found) break;
      yield found.record;
      this.line += countLines(bytes.subarray(at, found.end));
      at = found.end;
      this.skippedBytes = 0;
    }
    this.pending = [bytes.subarray(at)];
    this.pendingBytes = bytes.length - at;
    this.checkSize(this.pendingBytes);
    // Waiting for twice as much keeps a very long object from being scanned once a chunk.
    this.scanAt = 2 * this.pendingBytes;
  }

  private readLine(bytes: Buffer, start: number): { record: RawRecord; end: number } | undefined {
    if (!this.isLineEach || this.openLists > 0) return undefined;
    const end = bytes.indexOf(NEWLINE, start);
    if (end < 0 || end - start > QUICK_LINE_BYTES) return undefined;
    const record = parseObject(bytes.subarray(start, end));
    this.isLineEach = record !== undefined;
    return record && { record, end };
  }

  private readObject(bytes: Buffer, start: number): { record: RawRecord; end: number } | undefined {
    const end = endOfObject(bytes, start);
    if (end === undefined) return undefined;
    this.checkSize(end - start);
    const record = parseObject(bytes.subarray(start, end));
    if (!record) throw new InvalidRecord('the object that starts here is not valid JSON');
    return { record, end };
  }

  private checkSize(size: number): void {
    if (size <= LIMITS.recordBytes) return;
    throw new InvalidRecord(`the object that starts here is larger than ${LIMITS.recordBytes / 2 ** 20} MB`);
  }

  private skip(byte: number): void {
    if (++this.skippedBytes > LIMITS.recordBytes) throw new InvalidRecord('the file goes on and on without an object');
    if (byte === NEWLINE) this.line++;
    else if (byte === OPEN_LIST) checkNesting(++this.openLists);
    else if (byte === CLOSE_LIST && this.openLists > 0) this.openLists--;
    else if (byte !== SPACE && byte !== COMMA && byte !== RETURN && byte !== TAB && !BYTE_ORDER_MARK.includes(byte)) {
      throw new InvalidRecord('expected a JSON object or a list of them');
    }
  }
}
