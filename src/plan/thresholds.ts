import { isModel, isPinned, type RuleBody } from '../rulebook/rule.js';
import type { Limits } from './inputs.js';

/** How much better a rule must score to take the place of one that is written. */
const INCUMBENT_EDGE = 0.1;

/** Applies the thresholds, and returns why each rule that fails them does. Rules that people chose always pass. */
export function findCuts(
  rules: readonly RuleBody[],
  isWritten: (rule: RuleBody) => boolean,
  { minScore, maxRules }: Limits,
  engine: string,
): Map<RuleBody, string> {
  const cuts = new Map<RuleBody, string>();
  const rank = (rule: RuleBody): number => {
    if (!isWritten(rule)) return rule.score;
    // A run without a model never gives up a model's rule for one of its own.
    return rule.score + INCUMBENT_EDGE + (isModel(rule.origin) && !isModel(engine) ? 1 : 0);
  };
  const contenders = rules.filter((rule) => !isPinned(rule)).sort((a, b) => rank(b) - rank(a));
  // `max_rules` limits what was mined, edited or not; adopted rules and those that overrides add come on top.
  let room =
    maxRules - rules.filter((rule) => isPinned(rule) && rule.origin !== 'adopted' && rule.origin !== 'override').length;
  for (const rule of contenders) {
    if (rule.score < minScore) cuts.set(rule, `its score, ${rule.score.toFixed(2)}, is below min_score, ${minScore}`);
    else if (room-- <= 0) cuts.set(rule, `max_rules is ${maxRules}, and other rules rank higher`);
  }
  return cuts;
}
