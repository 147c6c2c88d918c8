import { toStoredRule } from '../rulebook/provenance.js';
import type { RuleInForce } from '../rulebook/rule.js';

/** A rule as `--json` shows it: its id, and its fields as provenance.json names them. */
export function ruleJson(rule: RuleInForce): Record<string, unknown> {
  return { id: rule.id, ...toStoredRule(rule) };
}
