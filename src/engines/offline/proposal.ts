import type { Thread } from '../../history/types.js';
import type { Category } from '../../rulebook/topics.js';
import type { OfflineLesson } from './lesson.js';

/** A thread and what was read from it. */
export interface Witness {
  thread: Thread;
  lesson: OfflineLesson;
}

/** A rule in the making. */
export interface Proposal {
  /** Without its full stop. */
  text: string;
  reason?: string;
  /** Whose words they are: a reviewer's, a template around code, or the catalogue's. */
  source: 'stated' | 'edited' | 'inferred' | 'theme';
  category?: Category;
  confidence: number;
  /** Each supporting thread, with the comment to cite. */
  support: Map<Witness, number>;
  /** Rules that answer one question, such as tabs or spaces, exclude each other. */
  question?: string;
  scope?: string;
  retired?: string;
}

/** The threads that support no rule yet. Each step takes those that it uses, so a thread supports one rule at most. */
export type Pool = Set<Witness>;

/** With the pipeline's factors, a rule of this confidence is shown as a near miss but never written. */
export const NEAR_MISS = 0.49;

/** Two pull requests, of which one may raise a point only in passing. */
export const FEWEST_PULLS_NEEDED = 1.5;

/** Loose matches recur by chance in a long history: 2,000 threads ask for two clear ones, and each doubling for one more. */
export function pullsNeeded(threads: number): number {
  return Math.max(FEWEST_PULLS_NEEDED, Math.log2(threads / 500));
}

export function countPulls(witnesses: Iterable<Witness>): number {
  return new Set([...witnesses].map(({ thread }) => thread.pr)).size;
}

export function enlist(
  proposal: Proposal,
  witness: Witness,
  pool: Pool,
  comment: number = witness.lesson.comment,
): void {
  if (pool.delete(witness)) proposal.support.set(witness, comment);
}

export function propose(words: Omit<Proposal, 'support'>, witnesses: Iterable<Witness>, pool: Pool): Proposal {
  const proposal = { ...words, support: new Map() };
  for (const witness of witnesses) enlist(proposal, witness, pool);
  return proposal;
}
