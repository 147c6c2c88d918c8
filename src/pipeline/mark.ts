import { join } from 'node:path';
import type { Speakers } from '../history/speakers.js';
import { earliest, latest, secondsBefore } from '../history/time.js';
import type { Thread } from '../history/types.js';
import { isModel, type Mark, modelMark } from '../rulebook/rule.js';
import { stageDir, type Workspace } from '../workspace/workspace.js';

/** Exists from `--fresh` until the rules are written, so that a resumed run still reads the whole history. */
export function rereadingFlag(workspace: Workspace): string {
  return join(stageDir(workspace, 'extract'), 'rereading');
}

/** Whether the run that left this mark read the thread as it is now. `storedSince` is where the downloaded history starts. */
export function isCovered(thread: Thread, mark: Mark, storedSince: string | undefined): boolean {
  const isInWindow = !mark.since || thread.createdAt >= mark.since || (storedSince ?? '') >= mark.since;
  const wasWanted =
    !mark.authors ||
    thread.comments.some((comment) => comment.citable && mark.authors?.includes(comment.author.toLowerCase()));
  const wasExcluded = thread.comments.some(({ author }) => mark.excluded?.includes(author.toLowerCase()));
  const isInPeriod = thread.activeAt >= (mark.from ?? '') && thread.activeAt <= mark.through;
  return isInPeriod && isInWindow && wasWanted && !wasExcluded;
}

/** Whether a run with these settings would find nothing new in the period that the mark covers. */
export function isMinedFor(mark: Mark, { model, authors, excludeAuthors }: Speakers & { model: string }): boolean {
  const addsAuthors = mark.authors && (authors === 'all' || authors.some((login) => !mark.authors?.includes(login)));
  const readmits = mark.excluded?.some((login) => !excludeAuthors?.includes(login));
  return !addsAuthors && !readmits && (isModel(mark.engine) || !isModel(model));
}

const activityOf = (threads: readonly Thread[]): string[] => threads.map(({ activeAt }) => activeAt);

export function lastActivity(threads: readonly Thread[]): string {
  return latest(activityOf(threads)) ?? '';
}

export interface Reading extends Speakers {
  engine: string;
  since?: string;
  threads: readonly Thread[];
  unjudged: readonly Thread[];
}

/**
 * The mark says how far the history was mined, and is committed as `mined` in the provenance. This is the mark after a
 * reading. It stops short of the first thread that has no verdict, so that a later run reads that one.
 */
export function advanceMark(
  { engine, authors, excludeAuthors, since, threads, unjudged }: Reading,
  previous: Mark | undefined,
): Mark | undefined {
  // Offline runs leave a model's mark where it is, so that the model reads those weeks when it is back.
  if (!isModel(engine) && modelMark(previous)) return previous;
  const newest = lastActivity(threads);
  if (!newest) return previous;
  const firstGap = earliest(activityOf(unjudged));
  const joinsPrevious = previous && isModel(previous.engine) === isModel(engine) && (since ?? '') <= previous.through;
  const start = joinsPrevious && (previous.since ?? '') < (since ?? '') ? previous.since : since;
  // An export may start at any date, so the mark starts at the oldest thread that was really there.
  const oldest = earliest(activityOf(threads)) ?? '';
  const from = joinsPrevious && (previous.from ?? '') < oldest ? previous.from : oldest;
  const end = joinsPrevious && previous.through > newest ? previous.through : newest;
  return {
    engine,
    since: start,
    from,
    through: firstGap ? secondsBefore(firstGap, 1) : end,
    authors: authors === 'all' ? undefined : authors,
    excluded: excludeAuthors?.length ? excludeAuthors : undefined,
  };
}

/** The offline engine skips the threads that a model has already read. This gives that model's mark, if any. */
export function markToAvoid(engine: string, mark: Mark | undefined): Mark | undefined {
  return isModel(engine) ? undefined : modelMark(mark);
}

/** The threads that this engine may learn from. */
export function threadsFor(
  engine: string,
  threads: Thread[],
  mark: Mark | undefined,
  since: string | undefined,
): Thread[] {
  const read = markToAvoid(engine, mark);
  return read ? threads.filter((thread) => !isCovered(thread, read, since)) : threads;
}
