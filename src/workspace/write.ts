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
    renameSync(temporary, target);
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
