import { count } from '../text/plain-text.js';
import { type Evidence, pullsOf, type RuleBody } from './rule.js';

/** Asked for in this many pull requests after it was written, a rule is not doing its job. */
const TOO_MANY_PULLS = 2;

export const REPEAT_ADVICE = 'It may need a lint rule, or better words.';

/** The review comments that asked for a rule after the day on which it was written. */
export function repeatsOf({ writtenAt, evidence }: Pick<RuleBody, 'writtenAt' | 'evidence'>): Evidence[] {
  return evidence.filter(({ date }) => writtenAt && date && date > writtenAt);
}

export function keepsBeingAsked(rule: RuleBody): boolean {
  return pullsOf(repeatsOf(rule)).length >= TOO_MANY_PULLS;
}

/** Counts only: the rule may have prevented many more, or none. */
export function describeRepeats(rule: RuleBody): string | undefined {
  if (!rule.writtenAt || rule.absence) return undefined;
  const repeats = repeatsOf(rule);
  const asked =
    repeats.length > 0 ? `${count(repeats.length, 'time')}, in ${count(pullsOf(repeats).length, 'pull request')}` : '';
  return `In force since ${rule.writtenAt}; ${asked ? `reviewers have still asked for it ${asked}` : 'no later request is on record'}.`;
}
