import { withReason } from '../../rulebook/wording.js';
import type { Candidate, Synthesis, SynthesisInput } from '../engine.js';
import { categorize } from './category.js';
import { settleConflicts } from './conflicts.js';
import { explainYield } from './explanation.js';
import { createChoiceFinder, gatherChoices, proposeChoices, proposeSecondedSwaps } from './from-choices.js';
import { proposeSwaps, proposeTerms } from './from-edits.js';
import { gatherMentions, proposeNames } from './from-names.js';
import { proposeEchoedStatements, proposeLoneStatements, proposeRepeatedStatements } from './from-statements.js';
import { proposeThemes } from './from-themes.js';
import type { OfflineLesson } from './lesson.js';
import { checkAgainstCode } from './practice.js';
import { countPulls, NEAR_MISS, type Pool, type Proposal, pullsNeeded } from './proposal.js';

const SIMILARITY_THRESHOLD = 0.3;
/** One pull request scales a score down so far that `NEAR_MISS` would not even be shown. */
const LONE_NEAR_MISS = 0.6;

/** The most specific kinds of rule choose their threads first. */
function proposeRules(pool: Pool, threshold: number, needed: number): Proposal[] {
  const findAlike = createChoiceFinder(pool);
  const repeated = proposeRepeatedStatements(pool, findAlike);
  gatherMentions(repeated, pool);
  const swaps = proposeSwaps(pool);
  gatherMentions(swaps, pool);
  gatherChoices(swaps, pool, findAlike);
  const chosen = proposeChoices(pool, findAlike);
  gatherMentions(chosen, pool);
  const named = proposeNames(pool, Math.max(2, Math.round(needed)));
  const echoed = proposeEchoedStatements(pool, [...repeated, ...chosen, ...named], threshold);
  gatherMentions(echoed, pool);
  const specific = [
    ...repeated,
    ...swaps,
    ...chosen,
    ...named,
    ...echoed,
    ...proposeSecondedSwaps(pool, findAlike),
    ...proposeTerms(pool),
  ];
  return [...specific, ...proposeThemes(pool, specific, needed), ...proposeLoneStatements(pool, specific, needed)];
}

function toDraft({ text, reason, category, confidence, support, scope, retired }: Proposal): Candidate {
  const sources = [...support].sort(([a], [b]) => a.thread.id - b.thread.id);
  const paths = sources.map(([{ thread }]) => thread.path);
  const evidence = sources.map(([{ thread }, comment]) => ({ thread: thread.id, comment }));
  const isLoneMiss = confidence === NEAR_MISS && countPulls(support.keys()) === 1;
  return {
    text: withReason(text, reason),
    category: category ?? categorize(text, paths),
    confidence: isLoneMiss ? LONE_NEAR_MISS : confidence,
    evidence,
    scope,
    retired,
  };
}

export async function synthesize({ lessons, threads, tree, similarityThreshold }: SynthesisInput): Promise<Synthesis> {
  const threadsById = new Map(threads.map((thread) => [thread.id, thread]));
  const pool: Pool = new Set(
    (lessons as OfflineLesson[]).flatMap((lesson) => {
      const thread = threadsById.get(lesson.thread);
      return thread ? { thread, lesson } : [];
    }),
  );
  const proposals = proposeRules(pool, similarityThreshold ?? SIMILARITY_THRESHOLD, pullsNeeded(threads.length));
  settleConflicts(proposals, pool);
  await checkAgainstCode(proposals, threads, tree);
  const sure = proposals.filter(({ confidence, retired }) => confidence > NEAR_MISS && !retired);
  return {
    candidates: proposals.map(toDraft),
    explanation: explainYield(threads, sure.length),
    failures: [],
    requests: [],
  };
}
