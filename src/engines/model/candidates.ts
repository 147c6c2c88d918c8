import type { Category } from '../../rulebook/topics.js';
import type { Candidate } from '../engine.js';
import type { Kind } from './grounding.js';

/** One thread behind a candidate. A thread known only from the rulebook has nothing but its id. */
export interface LessonEvidence {
  thread: number;
  comment?: number;
  /** The words of its lesson when it joined, which show whether the lesson has changed since. */
  lesson?: string;
  pr?: number;
  path?: string;
  date?: string;
  outsider?: boolean;
  loose?: boolean;
}

/** The lessons that ask for one convention. A new lesson is a candidate of one. */
export interface GrowingCandidate {
  text: string;
  category: Category;
  /** The rulebook does not record it, so a rule whose memory was lost has none until a lesson joins it. */
  kind?: Kind;
  scope?: string;
  evidence: LessonEvidence[];
  /** The round that has yet to look at it. */
  awaits?: 'cluster' | 'merge';
  /** Set while the rulebook has it, which fixes its words. A lower `order` is an older rule. */
  known?: { order: number; decided: boolean; lastSeen?: string };
  retired?: string;
  successor?: number;
}

/**
 * Set against the pipeline's factors and its default threshold of 0.5. From one pull request a policy passes, and a
 * project convention that a reviewer enforced lately. General advice needs two or three, and a minor point never passes.
 */
const CONFIDENCE: Record<Kind, { first: number; most: number }> = {
  policy: { first: 0.99, most: 1 },
  project: { first: 0.85, most: 1 },
  general: { first: 0.56, most: 0.78 },
  minor: { first: 0.25, most: 0.4 },
};
/** Each further pull request closes this share of the gap between `first` and `most`. */
const GROWTH = 0.6;
/** What else counts, as a share of a pull request in which a reviewer enforced the convention. */
const WEIGHT = { loosePull: 0.4, repeat: 0.5, security: 1 };
const REPEATS_COUNTED = 2;

export function pullCount({ evidence }: Pick<GrowingCandidate, 'evidence'>): number {
  return new Set(evidence.map(({ pr, thread }) => pr ?? -thread)).size;
}

export function lastAsked({ evidence, known }: GrowingCandidate): string {
  return evidence.reduce((latest, { date = '' }) => (date > latest ? date : latest), known?.lastSeen ?? '');
}

/** A superseded rule that the rulebook still has is in play: its successor may lack the standing to replace it. */
export function isActive({ retired, known, successor }: GrowingCandidate): boolean {
  return !retired || (known !== undefined && successor !== undefined);
}

export function revive(candidate: GrowingCandidate): void {
  Object.assign(candidate, { retired: undefined, successor: undefined });
}

export function isOutsiders({ evidence, known }: GrowingCandidate): boolean {
  return !known && evidence.every(({ outsider }) => outsider);
}

/** Whether no reviewer has yet enforced it as an established convention. */
export function isLoose({ evidence, known }: GrowingCandidate): boolean {
  return !known && evidence.every(({ loose }) => loose);
}

/** Whether it is, or may soon be, a written rule. */
export function isEstablished(candidate: GrowingCandidate): boolean {
  const standsAlone = candidate.kind === 'policy' || (candidate.kind === 'project' && !isLoose(candidate));
  return Boolean(candidate.known) || candidate.evidence.length > 1 || standsAlone;
}

export function confidenceOf(candidate: GrowingCandidate): number {
  const { first, most } = CONFIDENCE[candidate.kind ?? 'project'];
  const firm = candidate.evidence.filter(({ loose }) => !loose);
  const firmPulls = pullCount({ evidence: firm });
  const weight =
    firmPulls +
    WEIGHT.loosePull * (pullCount(candidate) - firmPulls) +
    WEIGHT.repeat * Math.min(REPEATS_COUNTED, firm.length - firmPulls) +
    // Waiting for a second breach of a security convention costs more than an unneeded rule does.
    (candidate.category === 'security' && firmPulls > 0 ? WEIGHT.security : 0);
  return most - (most - first) * (1 - GROWTH) ** (weight - 1);
}

/** A candidate that still awaits a round is held back: once written, a duplicate would have an id and fixed words. */
export function toCandidates(candidates: GrowingCandidate[]): Candidate[] {
  const isSettled = candidates.every(({ awaits }) => !awaits);
  return candidates
    .filter(({ known, awaits, retired }) => known || !(awaits || retired))
    .map((candidate) => {
      const { text, category, scope, evidence, known } = candidate;
      const isWithdrawn = isSettled && evidence.length === 0 && !known?.decided;
      return {
        text,
        category,
        confidence: confidenceOf(candidate),
        evidence: evidence.map(({ thread, comment }) => ({ thread, comment })),
        scope,
        successor: candidate.successor,
        retired: candidate.retired ?? (isWithdrawn ? 'its review threads no longer ask for it' : undefined),
      };
    });
}
