import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';

/** Replaces a file whole or not at all, and creates its folder. */
export function writeAtomic(path: string, content: string | Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileAtomic.sync(path, content);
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
