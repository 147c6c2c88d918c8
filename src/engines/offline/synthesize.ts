import type { Survey } from '../../checkout/survey.js';
import { withReason } from '../../rulebook/wording.js';
import type { Candidate, Synthesis, SynthesisInput } from '../engine.js';
import {
  countPulls,
  HELD_BACK,
  holdBack,
  isFit,
  lastAsked,
  type OfflineCandidate,
  type ReadThread,
} from './candidate.js';
import { categorize } from './category.js';
import { settleConflicts } from './conflicts.js';
import { explainYield } from './explanation.js';
import { fromGuides, readGuideRules } from './from-guides.js';
import { fromHelpers, helperNames } from './from-helpers.js';
import { fromPractices } from './from-practices.js';
import { fromStatements } from './from-statements.js';
import type { OfflineLesson } from './lesson.js';
import { stanceOf } from './names.js';
import { isNeedless } from './needless.js';
import { indexRequests } from './requests.js';
import { selectCandidates } from './select.js';
import { isBorneOut, readCode } from './usage.js';

const SIMILARITY_THRESHOLD = 0.3;
/** A checkout with fewer files is too small to confirm a rule or to contradict one. */
const LEAST_FILES = 30;
/** Keeps the search of a large checkout to a few passes. */
const MOST_NAMES = 800;
/** One pull request scales a score down so far that `HELD_BACK` would not even be listed. */
const HELD_BACK_ALONE = 0.6;

const namesIn = (text: string): string[] => Object.values(stanceOf(text)).flat();

/** The names that a rule could be about. */
function namesToSearch(threads: readonly ReadThread[], guideRules: readonly string[]): string[] {
  const stated = threads.flatMap(({ lesson }) => lesson.statements.map(({ text }) => text));
  const inSentences = new Set([...guideRules, ...stated].flatMap(namesIn));
  return [helperNames(threads), [...inSentences]].flatMap((names) => names.slice(0, MOST_NAMES));
}

/** In order of preference: the project's own words come before ours. */
async function findCandidates(threads: ReadThread[], threshold: number, survey?: Survey): Promise<OfflineCandidate[]> {
  const findRequests = indexRequests(threads, threshold);
  if (!survey || survey.files.size < LEAST_FILES) return fromStatements(threads, findRequests);
  const guideRules = readGuideRules(survey.guides);
  const code = await readCode(survey, namesToSearch(threads, guideRules), lastAsked(threads));
  const candidates = [
    ...fromGuides(guideRules, threads, findRequests).filter((candidate) => isBorneOut(candidate, code)),
    ...fromStatements(threads, findRequests, code),
    ...(await fromPractices(threads, code)),
  ];
  const chosen = selectCandidates(candidates, code.newest).filter(isFit);
  return [...candidates, ...fromHelpers(threads, code, new Set(chosen.flatMap(({ text }) => namesIn(text))))];
}

function toCandidate({ text, reason, category, confidence, evidence, scope, retired }: OfflineCandidate): Candidate {
  const sources = evidence.toSorted((a, b) => a.thread.id - b.thread.id);
  const paths = sources.map(({ thread }) => thread.path);
  return {
    text: withReason(text, reason),
    category: category ?? categorize(text, paths),
    confidence: confidence === HELD_BACK && countPulls(evidence) === 1 ? HELD_BACK_ALONE : confidence,
    evidence: sources.map(({ thread, lesson }) => ({ thread: thread.id, comment: lesson.comment })),
    scope,
    retired,
  };
}

export async function synthesize(input: SynthesisInput): Promise<Synthesis> {
  const threadsById = new Map(input.threads.map((thread) => [thread.id, thread]));
  const threads = (input.lessons as OfflineLesson[]).flatMap((lesson) => {
    const thread = threadsById.get(lesson.thread);
    return thread ? { thread, lesson } : [];
  });
  const survey = threads.length > 0 ? await input.survey?.() : undefined;
  const found = await findCandidates(threads, input.similarityThreshold ?? SIMILARITY_THRESHOLD, survey);
  const asked = found.filter(({ evidence, needsOnePull }) => needsOnePull || evidence.length >= 2);
  const weighed = asked.map((candidate) => (isNeedless(candidate.text, survey) ? holdBack(candidate) : candidate));
  const candidates = settleConflicts(selectCandidates(weighed, lastAsked(threads)));

  const worded = candidates.filter(isFit).flatMap(({ evidence }) => evidence);
  const cited = new Set([...worded.map(({ thread }) => thread.id), ...input.known.flatMap((rule) => rule.threads)]);
  const unworded = threads.filter(({ thread }) => !cited.has(thread.id)).length;
  return {
    candidates: candidates.map(toCandidate),
    explanation: explainYield(input, unworded),
    failures: [],
    requests: [],
  };
}
