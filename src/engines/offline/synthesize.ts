import { withReason } from '../../rulebook/wording.js';
import type { Draft, SynthesisInput } from '../engine.js';
import { categorize } from './category.js';
import { gatherMentions, proposeNames, proposeSwaps, proposeTerms } from './from-code.js';
import { proposeLoneStatements, proposeRepeatedStatements } from './from-statements.js';
import { proposeThemes } from './from-themes.js';
import type { OfflineLesson } from './lesson.js';
import type { Pool, Proposal } from './proposal.js';

const SIMILARITY_THRESHOLD = 0.45;

function toDraft({ text, reason, category, confidence, support, scope, retired }: Proposal): Draft {
  const sources = [...support].sort(([a], [b]) => a.thread.id - b.thread.id);
  return {
    text: withReason(text, reason),
    category:
      category ??
      categorize(
        text,
        sources.map(([{ thread }]) => thread.path),
      ),
    confidence,
    evidence: sources.map(([{ thread }, comment]) => ({ thread: thread.id, comment })),
    scope,
    retired,
  };
}

/** The most specific kinds of rule choose their threads first. */
export async function draftRules({ lessons, threads, similarityThreshold }: SynthesisInput): Promise<Draft[]> {
  const threadsById = new Map(threads.map((thread) => [thread.id, thread]));
  const pool: Pool = new Set(
    (lessons as OfflineLesson[]).flatMap((lesson) => {
      const thread = threadsById.get(lesson.thread);
      return thread ? { thread, lesson } : [];
    }),
  );
  const proposals = proposeRepeatedStatements(pool, similarityThreshold ?? SIMILARITY_THRESHOLD);
  gatherMentions(proposals, pool);
  const swaps = proposeSwaps(pool);
  gatherMentions(swaps, pool);
  proposals.push(...swaps, ...proposeNames(pool), ...proposeTerms(pool));
  proposals.push(...proposeThemes(pool, proposals), ...proposeLoneStatements(pool));
  return proposals.map(toDraft);
}
