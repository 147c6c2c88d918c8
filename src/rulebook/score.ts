import { type Evidence, pullsOf } from './rule.js';

const PULL_FACTORS = [0, 0.6, 0.85, 0.95];
const LOSS_PER_YEAR = 0.015;
const LOWEST_AGE_FACTOR = 0.85;
const YEAR_MS = 365.25 * 24 * 3600 * 1000;

export function lastSeen(evidence: readonly Evidence[]): string | undefined {
  return evidence
    .flatMap((source) => source.date ?? [])
    .sort()
    .at(-1);
}

/** `newest` is the time of the history's newest comment: measuring age from today would change rules overnight. */
export function scoreRule(confidence: number, evidence: readonly Evidence[], newest: string): number {
  const years = (Date.parse(newest) - Date.parse(lastSeen(evidence) ?? newest)) / YEAR_MS;
  const ageFactor = Math.max(LOWEST_AGE_FACTOR, 1 - LOSS_PER_YEAR * Math.floor(Math.max(0, years)));
  const score = Math.min(1, confidence) * ageFactor * (PULL_FACTORS[pullsOf(evidence).length] ?? 1);
  return Math.round(score * 100) / 100;
}
