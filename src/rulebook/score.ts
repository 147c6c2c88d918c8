import { pullsOf, type Source } from './rule.js';

const PULL_FACTORS = [0, 0.6, 0.85, 0.95];
const LOSS_PER_YEAR = 0.015;
const LOWEST_AGE_FACTOR = 0.85;
const YEAR_MS = 365.25 * 24 * 3600 * 1000;

export function lastSeen(sources: readonly Source[]): string | undefined {
  return sources
    .flatMap((source) => source.date ?? [])
    .sort()
    .at(-1);
}

/** `newest` is the time of the history's newest comment: measuring age from today would change rules overnight. */
export function scoreRule(confidence: number, sources: readonly Source[], newest: string): number {
  const years = (Date.parse(newest) - Date.parse(lastSeen(sources) ?? newest)) / YEAR_MS;
  const ageFactor = Math.max(LOWEST_AGE_FACTOR, 1 - LOSS_PER_YEAR * Math.floor(Math.max(0, years)));
  const score = Math.min(1, confidence) * ageFactor * (PULL_FACTORS[pullsOf(sources).length] ?? 1);
  return Math.round(score * 100) / 100;
}
