import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { checkLogins, countSignedByAgents } from '../history/speakers.js';
import type { History, Thread } from '../history/types.js';
import type { Shortfall } from '../llm/question.js';
import { type Mark, modelMark } from '../rulebook/rule.js';
import { digest } from '../text/digest.js';
import { count } from '../text/plain-text.js';
import type { Authors } from '../workspace/values.js';
import { advanceMark, isCovered, lastActivity, markToAvoid, rereadingFlag, threadsFor } from './mark.js';
import type { Project, Run, Sample, StageOutcome } from './run.js';
import { meterSpending } from './spending.js';
import { type Basis, type Extraction, isCurrent, readStage, saveStage } from './stage-cache.js';
import { loadThreads, requireDownload } from './stored-threads.js';
import { lessonsOf, openVerdicts, type Verdicts, verdictBytes, verdictFile, versionOf } from './verdicts.js';

export function extractBasis({ workspace, settings }: Project, mark: Mark | undefined): Basis {
  const { model, authors, excludeAuthors, sample } = settings;
  const verdicts = [basename(verdictFile(workspace, model)), verdictBytes(workspace, model)];
  const skippedByOffline = markToAvoid(model, mark);
  const { digest: history, complete, since } = requireDownload(workspace);
  return {
    inputs: digest(history, complete, since, model, authors, excludeAuthors, sample, verdicts, skippedByOffline),
  };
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

/**
 * The threads from outside the period that the cache covers. Only the committed mark can tell whether a model read
 * them. A thread inside that period with no verdict turned up late, as pending reviews do, and has not been read.
 */
function beyondCache(
  threads: Thread[],
  verdicts: Verdicts,
  previous: Extraction | undefined,
  authors: Authors,
): Thread[] {
  const cachedThrough = lastActivity(threads.filter((thread) => verdicts.of(thread)));
  const sawOthers = String(previous?.authors) !== String(authors);
  return threads.filter(
    (thread) =>
      !verdicts.latest(thread) &&
      (sawOthers || thread.activeAt > cachedThrough || thread.createdAt < (previous?.since ?? '')),
  );
}

function remarkOnSpeakers(history: History, { settings }: Run): Extraction['remarks'] {
  const signed = countSignedByAgents(history);
  return {
    notes:
      signed > 0 ? [`Left out ${count(signed, 'comment')} that a coding agent signed under a person's login.`] : [],
    warnings: checkLogins(history, settings),
  };
}

/** Shows the warnings now, and gives the notes for the end of the run. */
function announce(remarks: Extraction['remarks'], { progress }: Run): string[] | undefined {
  for (const warning of remarks?.warnings ?? []) progress.warn(warning);
  return remarks?.notes;
}

export async function extract(run: Run, mark: Mark | undefined): Promise<StageOutcome> {
  const { workspace, settings, engine } = run;
  const previous = readStage(workspace, 'extract');
  if (isCurrent(previous, extractBasis(run, mark))) {
    return { summary: previous.summary, skipped: true, notes: announce(previous.data.remarks, run) };
  }

  const { since, comments, complete } = requireDownload(workspace);
  if (!complete)
    run.progress.warn('The download is unfinished, so some reviews are missing. `braindump download` goes on with it.');
  const { history, threads: allThreads } = loadThreads(workspace, settings);
  const remarks = remarkOnSpeakers(history, run);
  const notes = announce(remarks, run);
  const threads = threadsFor(settings.model, allThreads, mark, since);
  const verdicts = openVerdicts(workspace, settings.model);
  const trustedMark = existsSync(rereadingFlag(workspace)) ? undefined : modelMark(mark);
  const isRead = (thread: Thread): boolean => trustedMark !== undefined && isCovered(thread, trustedMark, since);
  const covered = trustedMark ? beyondCache(threads, verdicts, previous?.data, settings.authors).filter(isRead) : [];
  verdicts.add(
    covered.map((thread) => ({ thread: thread.id, digest: versionOf(thread), lesson: null, covered: true })),
  );
  const isUnjudged = (thread: Thread): boolean => {
    const verdict = verdicts.of(thread);
    return !verdict || (verdict.covered === true && !isRead(thread));
  };

  const pending = drawSample(threads, settings.sample).filter(isUnjudged);
  let shortfall: Shortfall = { failures: [], requests: [] };
  if (pending.length > 0) {
    const estimate = await engine.estimate(
      pending,
      lessonsOf(
        threads.filter((thread) => !isUnjudged(thread)),
        verdicts,
      ),
    );
    if (run.dryRun && engine.isPaid) return { summary: `${count(pending.length, 'thread')} to read`, estimate, notes };
    await run.approve(estimate);
    const digests = new Map(pending.map((thread) => [thread.id, versionOf(thread)]));
    const recordSpending = meterSpending(workspace, 'extract', engine);
    run.progress.update(`Reading ${count(pending.length, 'thread')}`);
    shortfall = await engine
      .extract(pending, (batch) => {
        verdicts.add(
          batch.map((verdict) => ({ ...verdict, by: engine.version, digest: digests.get(verdict.thread) ?? '' })),
        );
        recordSpending();
      })
      .finally(recordSpending);
  }

  const unjudged = threads.filter(isUnjudged);
  const judged = threads.filter((thread) => !isUnjudged(thread));
  const lessons = lessonsOf(judged, verdicts).length;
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
      excludeAuthors: settings.excludeAuthors,
      remarks,
      since,
      comments,
      threads: threads.length,
      lessons,
      unjudged: unjudged.map((thread) => thread.id),
      openRequests: shortfall.requests.length,
      content: digest(requireDownload(workspace).digest, verdictBytes(workspace, settings.model)),
      mark: complete ? advanceMark({ ...settings, engine: settings.model, since, threads, unjudged }, mark) : mark,
    },
  });
  const readNow = pending.length - left;
  return {
    ...shortfall,
    notes,
    summary: readNow > 0 ? `${summary} (${count(readNow, 'read now', 'read now')})` : summary,
  };
}
