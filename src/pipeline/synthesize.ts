import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { KnownRule } from '../engines/engine.js';
import { createAccessLookup } from '../history/access.js';
import { createStanding } from '../history/standing.js';
import { identityOf } from '../rulebook/match.js';
import { isModel, isPinned, isRemovedByPerson, type Mark, type Rulebook } from '../rulebook/rule.js';
import { lastSeen } from '../rulebook/score.js';
import { digest } from '../workspace/digest.js';
import { UserError } from '../workspace/errors.js';
import { stageDir } from '../workspace/paths.js';
import { count } from '../workspace/plain-text.js';
import { createRedactor } from '../workspace/redact.js';
import { appraiseDrafts } from './candidates.js';
import type { CurrentRules } from './current-rules.js';
import { threadsFor } from './extract.js';
import { isRewritable, type Reader } from './fold.js';
import { lastActivity, modelMark, rereadingFlag } from './mark.js';
import type { Project, Run, StageOutcome } from './run.js';
import { meterSpending } from './spending.js';
import { type Basis, isCurrent, readStage, requireStage, saveStage } from './stage-data.js';
import { treeHolding } from './staleness.js';
import { loadThreads } from './stored-threads.js';
import { readVerdicts } from './verdicts.js';

const USUAL_MIN_SCORE = 0.5;

export function synthesizeBasis({ workspace, settings }: Project, current: CurrentRules): Basis {
  const { model, embeddingModel, similarityThreshold, minClusterSize, minScore } = settings;
  const ownSettings = [model, embeddingModel, similarityThreshold, minClusterSize, Math.min(minScore, USUAL_MIN_SCORE)];
  return { inputs: digest(requireStage(workspace, 'extract').digest, ownSettings), rulebook: current.digest };
}

function knownRules(rulebook: Rulebook, reader: Reader): KnownRule[] {
  return rulebook.rules
    .filter((rule) => rule.absence !== 'retired' && !isRewritable(rule, reader))
    .map((rule) => ({
      ...identityOf(rule),
      category: rule.category,
      decided: isPinned(rule) || isRemovedByPerson(rule),
      lastSeen: lastSeen(rule.sources),
    }));
}

export async function synthesize(run: Run, current: CurrentRules, mark: Mark | undefined): Promise<StageOutcome> {
  const { workspace, settings } = run;
  const extraction = requireStage(workspace, 'extract').data;
  if (isModel(extraction.engine) !== isModel(settings.model)) {
    throw new UserError(
      `The stored lessons come from ${extraction.engine}, not ${settings.model}. Pass --model ${extraction.engine}, or run \`braindump extract --model ${settings.model}\` first.`,
    );
  }
  if (extraction.openRequests > 0) {
    throw new UserError(
      `Extraction still waits for answers. Answer its requests, then run \`braindump extract --model ${extraction.engine}\`.`,
    );
  }
  const basis = synthesizeBasis(run, current);
  const previous = readStage(workspace, 'synthesize');
  if (isCurrent(previous, basis)) return { summary: previous.summary, skipped: true };

  const engine = await run.engine();
  const estimate = await engine.estimate([]);
  if (run.dryRun && isModel(engine.name)) return { summary: 'not started', estimate };
  await run.approve(estimate);
  const { history, threads: allThreads } = loadThreads(workspace, extraction.authors);
  const unjudged = new Set(extraction.unjudged);
  const threads = threadsFor(run, engine.name, allThreads, mark).filter(({ id }) => !unjudged.has(id));
  const verdicts = readVerdicts(workspace, engine.name);
  const lessons = threads.flatMap((thread) => verdicts.get(thread.id)?.lesson ?? []);
  const reviewedPaths = new Map<string, number>();
  for (const { path } of allThreads) reviewedPaths.set(path, (reviewedPaths.get(path) ?? 0) + 1);
  const reader = { engine: engine.name, rereading: existsSync(rereadingFlag(workspace)), since: extraction.since };
  const known = knownRules(current.rulebook, reader);

  run.progress.update(`Making rules of ${count(lessons.length, 'lesson')}`);
  const { drafts, explanation, failures, requests } = await engine
    .synthesize({
      lessons,
      threads,
      known,
      knownThrough: modelMark(mark)?.through,
      tree: treeHolding(await run.checkout(), [...reviewedPaths.keys()]),
      memoryDir: join(stageDir(workspace, 'synthesize'), 'memory'),
      similarityThreshold: settings.similarityThreshold,
    })
    .finally(meterSpending(workspace, 'synthesize', engine));
  if (requests.length > 0) return { summary: `${count(lessons.length, 'lesson')} to sort`, failures, requests };

  const newest = lastActivity(allThreads);
  // An export is read where there may be no network, or no wish to use it.
  const askAccess = settings.input
    ? async (): Promise<undefined> => undefined
    : createAccessLookup({ ...run, cacheFile: join(workspace.dataDir, 'access.json') });
  const candidates = await appraiseDrafts(drafts, {
    threads: allThreads,
    newest,
    standing: createStanding({ history, authors: extraction.authors, askAccess }),
    redact: await createRedactor(run.env),
    knownWords: new Set(known.flatMap((rule) => rule.wordings)),
    minClusterSize: settings.minClusterSize,
    askFrom: Math.min(settings.minScore, USUAL_MIN_SCORE),
  });

  const whole = failures.length === 0;
  const summary = count(candidates.filter((candidate) => !candidate.retired).length, 'candidate rule');
  saveStage(workspace, 'synthesize', {
    ...basis,
    finishedAt: run.now().toISOString(),
    summary,
    complete: whole,
    data: {
      ...reader,
      candidates,
      newest,
      reviewedPaths: Object.fromEntries(reviewedPaths),
      unjudged: extraction.unjudged,
      whole,
      mark: whole ? extraction.mark : mark,
      // Too few lessons say nothing about the history while some threads are unread.
      explanation: unjudged.size === 0 && whole ? explanation : undefined,
    },
  });
  return { summary, failures };
}
