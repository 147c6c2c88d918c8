import { latest } from '../../history/time.js';
import type { Thread } from '../../history/types.js';
import type { Category } from '../../rulebook/topics.js';
import type { OfflineLesson } from './lesson.js';

/** A thread and what was read from it. */
export interface ReadThread {
  thread: Thread;
  lesson: OfflineLesson;
}

export interface OfflineCandidate {
  text: string;
  reason?: string;
  category?: Category;
  confidence: number;
  evidence: ReadThread[];
  /** The checkout confirms it so well that one pull request is enough. Otherwise it takes two. */
  needsOnePull?: boolean;
  scope?: string;
  retired?: string;
}

/** Low enough that the pipeline lists a candidate as left out, and never writes it. */
export const HELD_BACK = 0.49;

export function asksInWords({ lesson }: ReadThread, name: string): boolean {
  return lesson.asks.some((ask) => ask.name === name && ask.isSpoken);
}

export function countPulls(evidence: readonly ReadThread[]): number {
  return new Set(evidence.map(({ thread }) => thread.pr)).size;
}

export function lastAsked(evidence: readonly ReadThread[]): string {
  return latest(evidence.map(({ thread }) => thread.createdAt)) ?? '';
}

export function isFit({ confidence }: OfflineCandidate): boolean {
  return confidence > HELD_BACK;
}

export function holdBack(candidate: OfflineCandidate): OfflineCandidate {
  return { ...candidate, confidence: HELD_BACK };
}
