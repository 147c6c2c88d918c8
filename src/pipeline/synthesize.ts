import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { surveyCheckout } from '../checkout/survey.js';
import type { KnownRule } from '../engines/engine.js';
import { UserError } from '../errors.js';
import { sourceOf } from '../history/sources.js';
import { createStanding } from '../history/standing.js';
import { isRewritable, type Reader } from '../plan/fold.js';
import { identityOf } from '../rulebook/match.js';
import { isPinned, isRemovedByPerson, type Mark, modelMark, type Rulebook } from '../rulebook/rule.js';
import { lastSeen } from '../rulebook/score.js';
import { digest } from '../text/digest.js';
import { count } from '../text/plain-text.js';
import { createRedactor } from '../text/secrets.js';
import type { Workspace } from '../workspace/workspace.js';
import { appraiseCandidates } from './appraise.js';
import { treeHolding } from './facts.js';
import { lastActivity, rereadingFlag, threadsFor } from './mark.js';
import type { Project, Run, StageOutcome } from './run.js';
import { meterSpending } from './spending.js';
import { type Basis, isCurrent, readStage, requireStage, saveStage } from './stage-cache.js';
import type { State } from './state.js';
import { loadThreads, requireDownload } from './stored-threads.js';
import { lessonsOf, openVerdicts, type StoredVerdict, verdictFile } from './verdicts.js';

const USUAL_MIN_SCORE = 0.5;

/** A digest of all that an engine is told about the rules. */
function digestRules({ rules }: Rulebook): string {
  const byId = rules.toSorted((a, b) => a.id - b.id);
  return digest(byId.map((rule) => [identityOf(rule), rule.category, rule.origin, rule.absence, isPinned(rule)]));
}

/** Writing the candidates changes the rulebook, which must not make those same candidates look out of date. */
export function carrySynthesisOver(workspace: Workspace, before: Rulebook, after: Rulebook): void {
  const result = readStage(workspace, 'synthesize');
  if (result?.rulebook === digestRules(before))
    saveStage(workspace, 'synthesize', { ...result, rulebook: digestRules(after) });
}

export function synthesizeBasis({ workspace, settings }: Project, state: State): Basis {
  const { model, embeddingModel, similarityThreshold, minClusterSize, minScore, verify } = settings;
  const ownSettings = [
    model,
    embeddingModel,
    similarityThreshold,
    minClusterSize,
    Math.min(minScore, USUAL_MIN_SCORE),
    verify,
  ];
  return {
    inputs: digest(requireStage(workspace, 'extract').digest, ownSettings),
    rulebook: digestRules(state.rulebook),
  };
}

function knownRules(rulebook: Rulebook, reader: Reader): KnownRule[] {
  return rulebook.rules
    .filter((rule) => rule.absence !== 'retired' && !isRewritable(rule, reader))
    .map((rule) => ({
      ...identityOf(rule),
      category: rule.category,
      decided: isPinned(rule) || isRemovedByPerson(rule),
      lastSeen: lastSeen(rule.evidence),
    }));
}

export async function synthesize(run: Run, state: State, mark: Mark | undefined): Promise<StageOutcome> {
  const { workspace, settings, engine } = run;
  const extraction = requireStage(workspace, 'extract').data;
  if (verdictFile(workspace, extraction.engine) !== verdictFile(workspace, engine.name)) {
    throw new UserError(
      `The stored lessons come from ${extraction.engine}, not ${settings.model}. Pass --model ${extraction.engine}, or run \`braindump extract --model ${settings.model}\` first.`,
    );
  }
  if (extraction.openRequests > 0) {
    throw new UserError(
      `Extraction still waits for answers. Answer its requests, then run \`braindump extract --model ${extraction.engine}\`.`,
    );
  }
  const basis = synthesizeBasis(run, state);
  const previous = readStage(workspace, 'synthesize');
  if (isCurrent(previous, basis)) return { summary: previous.summary, skipped: true };

  const stored = requireDownload(workspace);

  const { history, threads: allThreads } = loadThreads(workspace, extraction.authors);
  const unjudged = new Set(extraction.unjudged);
  const threads = threadsFor(engine.name, allThreads, mark, stored.since).filter(({ id }) => !unjudged.has(id));
  const verdicts = openVerdicts(workspace, engine.name);
  const lessons = lessonsOf(threads, verdicts);
  const estimate = await engine.estimate([], lessons);
  if (run.dryRun && engine.isPaid) return { summary: 'not started', estimate };
  await run.approve(estimate);

  const isEmpty = (verdict?: StoredVerdict): boolean => verdict?.lesson === null && !verdict.covered;
  const reviewedPaths = new Map<string, number>();
  for (const { path } of allThreads) reviewedPaths.set(path, (reviewedPaths.get(path) ?? 0) + 1);
  const reader = { engine: engine.name, rereading: existsSync(rereadingFlag(workspace)), since: extraction.since };
  const known = knownRules(state.rulebook, reader);

  const { checkout } = state;
  const tree = treeHolding(checkout, [...reviewedPaths.keys()]);

  run.progress.update(`Making rules of ${count(lessons.length, 'lesson')}`);
  const {
    candidates: proposed,
    explanation,
    failures,
    requests,
  } = await engine
    .synthesize({
      lessons,
      threads,
      withoutLesson: new Set(threads.filter((thread) => isEmpty(verdicts.of(thread))).map(({ id }) => id)),
      known,
      knownThrough: modelMark(mark)?.through,
      tree,
      survey: tree && checkout && (() => surveyCheckout(workspace.root, checkout)),
      similarityThreshold: settings.similarityThreshold,
    })
    .finally(meterSpending(workspace, 'synthesize', engine));
  if (requests.length > 0) return { summary: `${count(lessons.length, 'lesson')} to sort`, failures, requests };

  const newest = lastActivity(allThreads);
  const askAccess = (await sourceOf(stored)).openAccess({ ...run, cacheFile: join(workspace.dataDir, 'access.json') });
  const candidates = await appraiseCandidates(proposed, {
    threads: allThreads,
    newest,
    standing: createStanding({ history, authors: extraction.authors, askAccess }),
    redact: createRedactor(run.env),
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
      verifiesFrom: engine.verifier && Math.min(settings.minScore, USUAL_MIN_SCORE),
      mark: whole ? extraction.mark : mark,
      // Too few lessons say nothing about the history while some threads are unread.
      explanation: unjudged.size === 0 && whole ? explanation : undefined,
    },
  });
  return { summary, failures };
}
