import { readFileSync } from 'node:fs';
import { errorCode, UserError } from '../errors.js';
import { decodeText } from '../text/decode.js';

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
