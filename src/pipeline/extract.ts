import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Shortfall } from '../engines/engine.js';
import type { Thread } from '../history/types.js';
import { isModel, type Mark } from '../rulebook/rule.js';
import { digest } from '../workspace/digest.js';
import { count } from '../workspace/plain-text.js';
import type { Authors } from '../workspace/values.js';
import { appendCacheLines } from '../workspace/write.js';
import { advanceMark, isCovered, lastActivity, modelMark, rereadingFlag } from './mark.js';
import type { Project, Run, Sample, StageOutcome } from './run.js';
import { meterSpending } from './spending.js';
import { type Basis, type Extraction, isCurrent, readStage, saveStage } from './stage-data.js';
import { loadThreads, requireDownload } from './stored-threads.js';
import { readVerdicts, type StoredVerdict, verdictBytes, verdictFile, versionOf } from './verdicts.js';

export function extractBasis({ workspace, settings }: Project, mark: Mark | undefined): Basis {
  const { model, authors, sample } = settings;
  const verdicts = [basename(verdictFile(workspace, model)), verdictBytes(workspace, model)];
  const skippedByOffline = isModel(model) ? undefined : modelMark(mark);
  const { digest: history, complete, since } = requireDownload(workspace);
  return { inputs: digest(history, complete, since, model, authors, sample, verdicts, skippedByOffline) };
}

function drawSample(threads: Thread[], { prs, limit, seed }: Sample): Thread[] {
  const chosen = prs ? threads.filter((thread) => prs.includes(thread.pr)) : threads;
  if (limit === undefined) return chosen;
  if (seed === undefined) return chosen.slice(-limit);
  const lots = new Map(chosen.map((thread) => [digest(seed, thread.id), thread]));
  const drawn = new Set(
    [...lots.keys()]
      .sort()
      .slice(0, limit)
      .map((lot) => lots.get(lot)),
  );
  return chosen.filter((thread) => drawn.has(thread));
}

/** The threads that this engine may learn from. The offline engine keeps off those that a model has read. */
export function threadsFor(project: Project, engine: string, threads: Thread[], mark: Mark | undefined): Thread[] {
  const read = isModel(engine) ? undefined : modelMark(mark);
  const { since } = requireDownload(project.workspace);
  return read ? threads.filter((thread) => !isCovered(thread, read, since)) : threads;
}

/**
 * The threads that the cache could not have seen, so that only the mark can tell whether a model read them. Any other
 * thread without a verdict has turned up late, as a pending review does, and no model has read it.
 */
function beyondCache(
  threads: Thread[],
  verdicts: Map<number, StoredVerdict>,
  previous: Extraction | undefined,
  authors: Authors,
): Thread[] {
  const cachedThrough = lastActivity(threads.filter((thread) => verdicts.get(thread.id)?.digest === versionOf(thread)));
  const sawOthers = String(previous?.authors) !== String(authors);
  return threads.filter(
    ({ id, activeAt, createdAt }) =>
      !verdicts.has(id) && (sawOthers || activeAt > cachedThrough || createdAt < (previous?.since ?? '')),
  );
}

export async function extract(run: Run, mark: Mark | undefined): Promise<StageOutcome> {
  const { workspace, settings } = run;
  const previous = readStage(workspace, 'extract');
  if (isCurrent(previous, extractBasis(run, mark))) return { summary: previous.summary, skipped: true };

  const { since, comments, complete } = requireDownload(workspace);
  if (!complete)
    run.progress.warn('The download is unfinished, so some reviews are missing. `braindump download` goes on with it.');
  const threads = threadsFor(run, settings.model, loadThreads(workspace, settings.authors).threads, mark);
  const verdicts = readVerdicts(workspace, settings.model);
  const keep = (batch: StoredVerdict[]): void => {
    appendCacheLines(verdictFile(workspace, settings.model), batch);
    for (const verdict of batch) verdicts.set(verdict.thread, verdict);
  };
  const trustedMark = existsSync(rereadingFlag(workspace)) ? undefined : modelMark(mark);
  const isRead = (thread: Thread): boolean => trustedMark !== undefined && isCovered(thread, trustedMark, since);
  const covered = trustedMark ? beyondCache(threads, verdicts, previous?.data, settings.authors).filter(isRead) : [];
  keep(covered.map((thread) => ({ thread: thread.id, digest: versionOf(thread), lesson: null, covered: true })));
  const isUnjudged = (thread: Thread): boolean => {
    const verdict = verdicts.get(thread.id);
    return verdict?.digest !== versionOf(thread) || (verdict.covered === true && !isRead(thread));
  };

  const pending = drawSample(threads, settings.sample).filter(isUnjudged);
  let shortfall: Shortfall = { failures: [], requests: [] };
  if (pending.length > 0) {
    const engine = await run.engine();
    const estimate = await engine.estimate(pending);
    if (run.dryRun && isModel(engine.name)) return { summary: `${count(pending.length, 'thread')} to read`, estimate };
    await run.approve(estimate);
    const digests = new Map(pending.map((thread) => [thread.id, versionOf(thread)]));
    const recordSpending = meterSpending(workspace, 'extract', engine);
    run.progress.update(`Reading ${count(pending.length, 'thread')}`);
    shortfall = await engine
      .extract(pending, (batch) => {
        keep(batch.map((verdict) => ({ ...verdict, digest: digests.get(verdict.thread) ?? '' })));
        recordSpending();
      })
      .finally(recordSpending);
  }

  const unjudged = threads.filter(isUnjudged);
  const judged = threads.filter((thread) => !isUnjudged(thread));
  const lessons = judged.filter((thread) => verdicts.get(thread.id)?.lesson).length;
  const left = pending.filter(isUnjudged).length;
  const summary = `${count(lessons, 'lesson')} from ${count(judged.length, 'thread')}${unjudged.length > 0 ? `, ${count(unjudged.length, 'thread')} to go` : ''}`;
  saveStage(workspace, 'extract', {
    ...extractBasis(run, mark),
    finishedAt: run.now().toISOString(),
    summary,
    complete: left === 0,
    data: {
      engine: settings.model,
      authors: settings.authors,
      since,
      comments,
      threads: threads.length,
      lessons,
      unjudged: unjudged.map((thread) => thread.id),
      openRequests: shortfall.requests.length,
      content: digest(requireDownload(workspace).digest, verdictBytes(workspace, settings.model)),
      mark: complete
        ? advanceMark({ engine: settings.model, authors: settings.authors, since, threads, unjudged }, mark)
        : mark,
    },
  });
  const readNow = pending.length - left;
  return { ...shortfall, summary: readNow > 0 ? `${summary} (${count(readNow, 'read now', 'read now')})` : summary };
}
