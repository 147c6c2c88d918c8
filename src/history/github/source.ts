import { fullName } from '../../checkout/repo.js';
import { UserError } from '../../errors.js';
import { count } from '../../text/plain-text.js';
import {
  addressOf,
  type DownloadOptions,
  type DownloadResult,
  type HistorySource,
  keepIfFrom,
  summarize,
  widenSince,
} from '../source.js';
import { HistoryDraft, readDownloadState } from '../store.js';
import { BEGINNING, earliest, latest, parseTime, toTime } from '../time.js';
import { createAccessLookup } from './access.js';
import { type Coverage, planDownload, resumeCoverage, startCoverage } from './coverage.js';
import { findEndpoint } from './endpoint.js';
import { readLastRun, writeLastRun } from './last-run.js';
import { findRepoNotice } from './notices.js';
import { syncHistory } from './sync.js';

/** Saving rewrites the whole store. After a save that took 1 s, the next comes no sooner than 10 s later. */
const WORK_PER_SAVE = 10;

/** Where a download starts when none is stored. */
async function beginCoverage(lastRun: ReturnType<typeof readLastRun>, options: DownloadOptions): Promise<Coverage> {
  const flag = toTime(options.since);
  if (flag) return startCoverage(flag);
  const configSince = toTime(options.configSince);
  const since =
    earliest([lastRun?.since, configSince]) ??
    (lastRun ? undefined : toTime(await options.fallbackSince())) ??
    BEGINNING;
  // The provenance is a file that people can edit, so its times may be no times.
  const [minedSince = BEGINNING, through] = [parseTime(options.mined?.since), parseTime(options.mined?.through)];
  const isMined = through !== undefined && since >= minedSince;
  return { ...(isMined ? resumeCoverage(since, through) : startCoverage(since)), configSince };
}

/** What is stored decides where to go on. last_run.json can move the cursor back, never ahead. */
async function planCoverage(
  stored: Coverage | undefined,
  lastRun: ReturnType<typeof readLastRun>,
  options: DownloadOptions,
): Promise<Coverage> {
  const flag = toTime(options.since);
  const configSince = toTime(options.configSince);
  const coverage = structuredClone(stored) ?? (await beginCoverage(lastRun, options));
  coverage.cursor = earliest([coverage.cursor, lastRun?.cursor]) ?? coverage.cursor;
  planDownload(coverage, flag ?? (configSince === coverage.configSince ? undefined : configSince));
  // A changed setting that the flag overrode still counts as changed in the next run.
  if (!stored || !flag) coverage.configSince = configSince;
  return coverage;
}

async function fetchFromGitHub(options: DownloadOptions): Promise<DownloadResult> {
  const { dir, lastRunFile, progress } = options;
  const repo = fullName(options.repo);
  const source = addressOf(options.repo);
  const endpoint = await findEndpoint(options.repo.host, options.env);
  const stored = readDownloadState(dir);
  const own = keepIfFrom(stored, source, progress);
  const lastRun = stored === own ? readLastRun(lastRunFile) : undefined;
  const coverage = await planCoverage(own?.coverage, lastRun, options);
  const { GitHubClient } = await import('./client.js');
  const client = new GitHubClient({ ...options, endpoint, isInActions: options.env.GITHUB_ACTIONS === 'true' });
  const draft = new HistoryDraft(dir, stored, source);
  let nextSave = 0;

  function save(complete: boolean): void {
    const started = performance.now();
    // Whatever changes after GitHub's first reply is later than this, and so is left for the next run.
    coverage.cursor =
      client.clock ?? latest([...draft.comments.values()].map((comment) => comment.updatedAt)) ?? coverage.cursor;
    draft.save({
      repo,
      source,
      via: 'github',
      since: widenSince(own, coverage.since),
      complete,
      coverage,
      imported: own?.imported,
    });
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

export const githubSource: HistorySource = { download: fetchFromGitHub, openAccess: createAccessLookup };
