import { withOldOpeners } from '../history/conversations.js';
import { type Coverage, planDownload, startCoverage } from '../history/coverage.js';
import { fingerprintExport, readExport } from '../history/export.js';
import type { Sleep } from '../history/github/client.js';
import { findEndpoint } from '../history/github/endpoint.js';
import { findRepoNotice } from '../history/github/notices.js';
import { syncHistory } from '../history/github/sync.js';
import { readLastRun, writeLastRun } from '../history/last-run.js';
import { type DownloadState, HistoryDraft, readDownloadState } from '../history/store.js';
import { BEGINNING, earliest, latest, toGitHubTime } from '../history/time.js';
import { digest } from '../workspace/digest.js';
import { UserError } from '../workspace/errors.js';
import type { Environment, Progress, Tracer } from '../workspace/observers.js';
import { count } from '../workspace/plain-text.js';
import { fullName, type Repo } from '../workspace/repo.js';

interface DownloadOptions {
  repo: Repo;
  dir: string;
  lastRunFile: string;
  input?: string;
  /** The flag. */
  since?: string;
  configSince?: string;
  /** Asks the user; called only when there is no flag, cursor or config value. */
  fallbackSince: () => Promise<string | undefined>;
  env: Environment;
  progress: Progress;
  tracer: Tracer;
  /** True in a terminal: long quota waits are shown and sat out. */
  canWait: boolean;
  sleep?: Sleep;
}

interface DownloadResult {
  comments: number;
  added: number;
  updated: number;
  requests: number;
}

/** Saving rewrites the store, so it waits for this many times as long as the last save took. */
const WORK_PER_SAVE = 10;

function toTime(date: string | undefined): string | undefined {
  return date === undefined ? undefined : toGitHubTime(Math.max(0, Date.parse(date)));
}

/** The earliest day covered, once a period from `since` is added to what `own` describes. */
function widenSince(own: DownloadState | undefined, since: string): string | undefined {
  if (since === BEGINNING || (own && !own.since)) return undefined;
  return earliest([own?.since, since.slice(0, 10)]);
}

function sourceOf(repo: Repo, name: string = fullName(repo)): string {
  return `${repo.host}/${name}`.toLowerCase();
}

function keepIfFrom(stored: DownloadState | undefined, source: string, progress: Progress): DownloadState | undefined {
  if (!stored || stored.source === source) return stored;
  if (stored.comments > 0) progress.note(`The stored comments are from ${stored.source}; replacing them.`);
  return undefined;
}

function summarize(draft: HistoryDraft, requests: number): DownloadResult {
  return { comments: draft.comments.size, added: draft.added.size, updated: draft.updated.size, requests };
}

async function importExport(input: string, options: DownloadOptions): Promise<DownloadResult> {
  const { dir, progress } = options;
  const repo = fullName(options.repo);
  const since = toTime(options.since ?? options.configSince) ?? BEGINNING;
  const stored = readDownloadState(dir);
  const fingerprint = await fingerprintExport(input);
  const imported = fingerprint && digest(fingerprint, since, repo);
  if (imported && stored?.imported === imported)
    return { comments: stored.comments, added: 0, updated: 0, requests: 0 };

  const history = await readExport(input, progress);
  const source = sourceOf(options.repo, history.repo);
  if (source !== sourceOf(options.repo)) progress.warn(`${input} holds reviews of ${history.repo}, not of ${repo}.`);
  const own = keepIfFrom(stored, source, progress);
  const comments = withOldOpeners(history.comments, since);
  const older = history.comments.length - comments.length;
  if (older > 0) progress.note(`Left out ${count(older, 'comment')} from before ${since.slice(0, 10)}.`);

  const draft = new HistoryDraft(dir, stored, source);
  draft.addComments(comments);
  for (const pull of history.pulls.values()) draft.addPull(pull);
  draft.save({ repo, source, since: widenSince(own, since), complete: true, coverage: own?.coverage, imported });
  return summarize(draft, 0);
}

/** What is stored decides where to go on. last_run.json can move the cursor back, never ahead. */
async function planCoverage(
  stored: Coverage | undefined,
  lastRun: ReturnType<typeof readLastRun>,
  options: DownloadOptions,
): Promise<Coverage> {
  const flag = toTime(options.since);
  const configSince = toTime(options.configSince);
  const coverage =
    structuredClone(stored) ??
    startCoverage(
      flag ??
        earliest([lastRun?.since, configSince]) ??
        (lastRun ? undefined : toTime(await options.fallbackSince())) ??
        BEGINNING,
    );
  coverage.cursor = earliest([coverage.cursor, lastRun?.cursor]) ?? coverage.cursor;
  planDownload(coverage, flag ?? (configSince === coverage.configSince ? undefined : configSince));
  // A changed setting that the flag overrode still counts as changed in the next run.
  if (!stored || !flag) coverage.configSince = configSince;
  return coverage;
}

async function fetchFromGitHub(options: DownloadOptions): Promise<DownloadResult> {
  const { dir, lastRunFile, progress } = options;
  const repo = fullName(options.repo);
  const source = sourceOf(options.repo);
  const endpoint = await findEndpoint(options.repo.host, options.env);
  const stored = readDownloadState(dir);
  const own = keepIfFrom(stored, source, progress);
  const lastRun = stored === own ? readLastRun(lastRunFile) : undefined;
  const coverage = await planCoverage(own?.coverage, lastRun, options);
  const { GitHubClient } = await import('../history/github/client.js');
  const client = new GitHubClient({ ...options, endpoint });
  const draft = new HistoryDraft(dir, stored, source);
  let nextSave = 0;

  function save(complete: boolean): void {
    const started = performance.now();
    // Whatever changes after GitHub's first reply is later than this, and so is left for the next run.
    coverage.cursor =
      client.clock ?? latest([...draft.comments.values()].map((comment) => comment.updatedAt)) ?? coverage.cursor;
    draft.save({ repo, source, since: widenSince(own, coverage.since), complete, coverage, imported: own?.imported });
    nextSave = performance.now() + WORK_PER_SAVE * (performance.now() - started);
  }

  function checkpoint(): void {
    if (draft.hasNews && performance.now() >= nextSave) save(false);
  }

  try {
    progress.update(`Downloading the reviews of ${repo}`);
    await syncHistory({ client, draft, coverage, progress, checkpoint });
  } catch (error) {
    // A run that got no answer leaves the store as it was.
    if (!(error instanceof UserError) || !(client.clock || draft.hasNews)) throw error;
    save(false);
    throw new UserError(`${error.message} Kept so far: ${count(draft.comments.size, 'comment')}.`, { cause: error });
  }
  save(true);
  writeLastRun(lastRunFile, coverage);
  const notice = await findRepoNotice(client, repo, draft.comments.size === 0);
  if (notice) progress.warn(notice);
  return summarize(draft, client.requests);
}

/** Brings the stored history up to date from GitHub or from an export. After a failure, finished work is kept. */
export function download(options: DownloadOptions): Promise<DownloadResult> {
  return options.input === undefined ? fetchFromGitHub(options) : importExport(options.input, options);
}
