import { readCache } from '../../workspace/read.js';
import { writeAtomic } from '../../workspace/write.js';
import { BEGINNING, earliest, parseTime, toGitHubTime } from '../time.js';
import type { Coverage } from './coverage.js';

/** Where the last finished download ended and, unless it took everything, where the history starts. */
export function readLastRun(file: string): { cursor: string; since?: string } | undefined {
  const record = readCache<Record<string, unknown>>(file);
  const cursor = parseTime(record?.last_download);
  if (!cursor) return undefined;
  const day = parseTime(record?.last_since);
  const isSetBack = day !== undefined && day < toGitHubTime(cursor.slice(0, 10));
  return { cursor: isSetBack ? day : cursor, since: parseTime(record?.history_since) };
}

export function writeLastRun(file: string, coverage: Coverage): void {
  const { cursor } = coverage;
  const since = earliest([coverage.since, coverage.minedSince]) ?? BEGINNING;
  const record = {
    last_download: cursor,
    last_since: cursor.slice(0, 10),
    // Tells a run that finds the data folder deleted how far back to refill it.
    history_since: since > BEGINNING ? since : undefined,
  };
  writeAtomic(file, `${JSON.stringify(record, null, 2)}\n`);
}
