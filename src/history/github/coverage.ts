import { daysBefore, earliest, latest } from '../time.js';

/** Comments updated from `from` on; up to `until` when it fills a gap before those already stored. */
export interface CommentsTask {
  list: 'comments';
  from: string;
  until?: string;
}

/** Pull requests updated from `from` on, of which `offset` are read. */
export interface PullsTask {
  list: 'pulls';
  from: string;
  offset: number;
  /** Fetch each one's comments too, because the repository-wide list fails. */
  withComments?: boolean;
  /** The repository-wide list works from this time on, so pull requests opened later need no request of their own. */
  listedFrom?: string;
  /** When such a walk began. A pull request updated since then moved to a page already read, and needs a second walk. */
  startedAt?: string;
}

/** History from `from` on that was mined before the store was lost. It is fetched only as far as that is cheap. */
export interface RefillTask {
  list: 'refill';
  from: string;
}

export type Task = CommentsTask | PullsTask | RefillTask;

/** What has been downloaded: once `pending` is done, everything that was updated from `since` to `cursor`. */
export interface Coverage {
  since: string;
  /** Where the history started before it was lost. `since` is later if not all of it was fetched again. */
  minedSince?: string;
  /** On GitHub's clock. */
  cursor: string;
  pending: Task[];
  /** The config's `since` at the last download. Older comments are fetched only when that setting changes. */
  configSince?: string;
  /** Pull requests that were asked for one by one, so that none is asked for again. */
  absentPulls: number[];
  recheckedPulls: number[];
}

/** A comment can appear with a time in the past, when it waited in a pending review. */
const OVERLAP_DAYS = 1;

export function startCoverage(since: string): Coverage {
  return { since, cursor: since, pending: [], absentPulls: [], recheckedPulls: [] };
}

/** For a lost history that was mined from `since` to `through`: only what came later has to be downloaded. */
export function resumeCoverage(since: string, through: string): Coverage {
  const start = daysBefore(through, OVERLAP_DAYS);
  if (start <= since) return startCoverage(since);
  return { ...startCoverage(start), minedSince: since, pending: [{ list: 'refill', from: since }] };
}

/** The newest reviews first, so that a run that ends early has them, and the slow work last. */
export function nextTask({ pending }: Coverage): Task | undefined {
  const rank = (task: Task): number =>
    task.list === 'comments' ? 0 : task.list === 'refill' ? 3 : task.withComments ? 2 : 1;
  return pending.toSorted((a, b) => rank(a) - rank(b))[0];
}

/** Adds the work that brings `coverage` up to the present and, where `since` is earlier, back to it. */
export function planDownload(coverage: Coverage, since: string = coverage.since): void {
  const { pending } = coverage;
  const overlap = daysBefore(coverage.cursor, OVERLAP_DAYS);
  const from = latest([overlap, coverage.since]) ?? overlap;
  const hasGap = since < coverage.since;
  if (hasGap) pending.push({ list: 'comments', from: since, until: coverage.since });

  const openEnded = pending.find((task) => task.list === 'comments' && !task.until);
  if (!openEnded) pending.push({ list: 'comments', from });
  else openEnded.from = earliest([openEnded.from, from]) ?? from;

  const pullsFrom = hasGap ? since : from;
  if (!pending.some((task) => task.list === 'pulls' && task.offset === 0 && task.from <= pullsFrom)) {
    pending.push({ list: 'pulls', from: pullsFrom, offset: 0 });
  }
  if (hasGap) coverage.since = since;
}
