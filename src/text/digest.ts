import { createHash } from 'node:crypto';

/** A short fingerprint of bytes, text or JSON values. */
export function digest(...parts: unknown[]): string {
  const hash = createHash('sha256');
  for (const part of parts) {
    hash.update(typeof part === 'string' || part instanceof Uint8Array ? part : JSON.stringify(part ?? null));
    hash.update('\0');
  }
  return hash.digest('hex').slice(0, 20);
}
