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
const YEAR_MS = 365 * 24 * 3600 * 1000;
const FRESH_YEARS = 2;

export function asksInWords({ lesson }: ReadThread, name: string): boolean {
  return lesson.asks.some((ask) => ask.name === name && ask.isSpoken);
}

export function countPulls(evidence: readonly ReadThread[]): number {
  return new Set(evidence.map(({ thread }) => thread.pr)).size;
}

export function lastAsked(evidence: readonly ReadThread[]): string {
  return latest(evidence.map(({ thread }) => thread.createdAt)) ?? '';
}

/** The age of the last request in years, counted back from `newest`, the history's last date. */
export function yearsSince(evidence: readonly ReadThread[], newest: string): number {
  return (Date.parse(newest) - Date.parse(lastAsked(evidence))) / YEAR_MS;
}

export function isFresh(source: ReadThread, newest: string): boolean {
  return yearsSince([source], newest) <= FRESH_YEARS;
}

export function isFit({ confidence }: OfflineCandidate): boolean {
  return confidence > HELD_BACK;
}

export function holdBack(candidate: OfflineCandidate): OfflineCandidate {
  return { ...candidate, confidence: HELD_BACK };
}
