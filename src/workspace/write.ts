import {
  appendFileSync,
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCode } from '../errors.js';

const BUSY = ['EPERM', 'EACCES', 'EBUSY'];
/** In milliseconds; about four seconds in all. */
const RENAME_WAITS = [10, 20, 50, 100, 200, 400, 800, 1200, 1200];

/**
 * The name is fixed, so that what a killed run left is taken up by the next write, and can be removed without
 * guessing whose it is. Libraries use random names, which would litter the repository. The lock keeps writers apart.
 */
export function temporaryPathFor(path: string): string {
  return join(dirname(path), `.${basename(path)}.braindump-tmp`);
}

function keepOwner(path: string, { uid, gid }: Stats): void {
  try {
    chownSync(path, uid, gid);
  } catch {
    // Only root may give a file away, and only then would a new owner lock the old one out.
  }
}

/**
 * Windows refuses a rename while a virus scanner, an indexer or an editor has the file open, usually for a moment.
 * Its drives do so under WSL and as network shares too, so every platform tries again.
 */
export function renamePatiently(from: string, to: string): void {
  for (const wait of RENAME_WAITS) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!BUSY.includes(errorCode(error) ?? '')) throw error;
      // The only way to sleep in synchronous code.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  renameSync(from, to);
}

/** Replaces a file whole or not at all, keeping its mode and any symlink to it, and creates its folder. */
export function writeAtomic(path: string, content: string | Buffer): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const previous = statSync(target, { throwIfNoEntry: false });
  const temporary = temporaryPathFor(target);
  mkdirSync(dirname(target), { recursive: true });
  rmSync(temporary, { force: true });
  try {
    writeFileSync(temporary, content, { flag: 'wx', flush: true });
    if (previous) chmodSync(temporary, previous.mode);
    if (previous) keepOwner(temporary, previous);
    renamePatiently(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

export function writeCache(path: string, value: unknown): void {
  writeAtomic(path, `${JSON.stringify(value)}\n`);
}

export function appendCacheLines(path: string, records: readonly object[]): void {
  if (records.length === 0) return;
  mkdirSync(dirname(path), { recursive: true });
  // The leading newline keeps these records apart from a line that an earlier run left torn.
  appendFileSync(path, `\n${records.map((record) => JSON.stringify(record)).join('\n')}\n`);
}
