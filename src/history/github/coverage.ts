import { earliest, latest, secondsBefore } from '../time.js';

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
  /** When such a walk began. Pull requests updated since then jumped the queue and need a second one. */
  startedAt?: string;
}

export type Task = CommentsTask | PullsTask;

/** What has been downloaded: once `pending` is done, everything that was updated from `since` to `cursor`. */
export interface Coverage {
  since: string;
  /** On GitHub's clock. */
  cursor: string;
  pending: Task[];
  /** The config's `since` at the last download. Only a change to it reopens the past. */
  configSince?: string;
  /** Pull requests that were asked for one by one, so that none is asked for again. */
  absentPulls: number[];
  recheckedPulls: number[];
}

/** A comment can appear with a time in the past, when it waited in a pending review. */
const OVERLAP_SECONDS = 24 * 60 * 60;

export function startCoverage(since: string): Coverage {
  return { since, cursor: since, pending: [], absentPulls: [], recheckedPulls: [] };
}

/** Adds the work that brings `coverage` up to the present and, where `since` is earlier, back to it. */
export function planDownload(coverage: Coverage, since: string = coverage.since): void {
  const { pending } = coverage;
  const overlap = secondsBefore(coverage.cursor, OVERLAP_SECONDS);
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
