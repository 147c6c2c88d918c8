import { fullName, type Repo } from '../checkout/repo.js';
import type { Environment } from '../environment.js';
import type { Progress, Tracer } from '../trace/observers.js';
import type { DownloadState, HistoryDraft } from './store.js';
import { BEGINNING, earliest } from './time.js';

export interface DownloadOptions {
  repo: Repo;
  dir: string;
  lastRunFile: string;
  /** The path of an export. */
  input?: string;
  /** From `--since`. */
  since?: string;
  configSince?: string;
  /** The period that the committed rules were mined from, if this run would only mine the same again. */
  mined?: { since?: string; through: string };
  /** Asks the user; called only when there is no flag, cursor or config value. */
  fallbackSince: () => Promise<string | undefined>;
  env: Environment;
  progress: Progress;
  tracer: Tracer;
  /** True in a terminal: long quota waits are shown and sat out. */
  canWait: boolean;
  sleep?: (milliseconds: number) => Promise<unknown>;
}

export interface DownloadResult {
  comments: number;
  added: number;
  updated: number;
  requests: number;
}

export interface AccessOptions {
  repo: Repo;
  cacheFile: string;
  env: Environment;
  progress: Progress;
  tracer: Tracer;
}

/** Where review comments come from: a forge, or an export of one. */
export interface HistorySource {
  /** Brings the stored history up to date. After a failure, finished work is kept. */
  download(options: DownloadOptions): Promise<DownloadResult>;
  /** The function tells whether a login may push to the repository; undefined when that cannot be learnt. */
  openAccess(options: AccessOptions): (login: string) => Promise<boolean | undefined>;
}

/** The earliest day covered, once a period from `since` is added to what `own` describes. */
export function widenSince(own: DownloadState | undefined, since: string): string | undefined {
  if (since === BEGINNING || (own && !own.since)) return undefined;
  return earliest([own?.since, since.slice(0, 10)]);
}

export function addressOf(repo: Repo, name: string = fullName(repo)): string {
  return `${repo.host}/${name}`.toLowerCase();
}

export function keepIfFrom(
  stored: DownloadState | undefined,
  source: string,
  progress: Progress,
): DownloadState | undefined {
  if (!stored || stored.source === source) return stored;
  if (stored.comments > 0) progress.note(`The stored comments are from ${stored.source}; replacing them.`);
  return undefined;
}

export function summarize(draft: HistoryDraft, requests: number): DownloadResult {
  return { comments: draft.comments.size, added: draft.added.size, updated: draft.updated.size, requests };
}
