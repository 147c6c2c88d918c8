import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, posix, relative } from 'node:path';
import { errorCode, UserError } from '../errors.js';
import { decodeText } from '../text/decode.js';
import { leavesRoot, normalizePath } from './paths.js';

export function readBytes(path: string, name: string = path): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    const code = errorCode(error);
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    if (code === 'EISDIR') throw new UserError(`${name} is a folder, where a file is needed. Rename the folder.`);
    throw error;
  }
}

/** A file that people edit; undefined when there is none. */
export function readText(path: string, name: string = path): string | undefined {
  const bytes = readBytes(path, name);
  return bytes && decodeText(bytes, name);
}

/** A JSON file of our own under the data folder. A torn one counts as missing, so its work is done again. */
export function readCache<T>(path: string): T | undefined {
  try {
    return JSON.parse(readBytes(path)?.toString('utf8') ?? '') ?? undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The whole records of a JSON Lines file of our own; torn lines are left out. */
export function readCacheLines<T>(path: string): T[] {
  const records: T[] = [];
  for (const line of readBytes(path)?.toString('utf8').split('\n') ?? []) {
    if (!line.startsWith('{')) continue;
    try {
      records.push(JSON.parse(line));
    } catch {
      // An interrupted append; whoever needs the record makes it again.
    }
  }
  return records;
}

/** A file that ships with the package, such as `templates/config.toml`. */
export function readPackaged(path: string): string {
  return readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
}

/** An absolute path as seen from `root`, also where it gets there through a symlink, as macOS's /tmp does. */
export function pathFromTop(root: string, absolute: string): string {
  const fromTop = (top: string, path: string): string => normalizePath(relative(top, path));
  const parent = dirname(absolute);
  if (!leavesRoot(fromTop(root, absolute)) || parent === absolute) return fromTop(root, absolute);
  const above = pathFromTop(root, parent);
  if (!leavesRoot(above)) return posix.join(above, basename(absolute));
  return existsSync(absolute) ? fromTop(realpathSync(root), realpathSync(absolute)) : fromTop(root, absolute);
}
