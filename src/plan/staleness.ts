import { filesNamedIn, referencesOf } from '../rulebook/references.js';
import type { Rule, RuleBody } from '../rulebook/rule.js';
import { forgetReferences, recordReferences } from '../rulebook/transitions.js';
import type { Decisions, Facts } from './inputs.js';

/** Records which of the names in a rule the tree holds, so that a later run can tell when one is gone. */
export function withReferences<R extends RuleBody>(rule: R, present: Facts['present']): R {
  if (present)
    return recordReferences(
      rule,
      referencesOf(rule.text).filter((reference) => present.has(reference)),
    );
  // With no tree to confirm them, names from the reviewed diffs alone must not make a new rule stale later.
  return rule.file ? rule : forgetReferences(rule);
}

export function isNewlyAdopted({ id, origin }: Rule, { stored }: Decisions): boolean {
  return origin === 'adopted' && !stored.rules.some((rule) => rule.id === id);
}

/** An adopted rule comes with no record, so it starts with what the repository held when the rule was committed. */
export function withAdoptedReferences(rule: Rule, decisions: Decisions, { heldAtAdoption }: Facts): Rule {
  return heldAtAdoption && isNewlyAdopted(rule, decisions) ? withReferences(rule, heldAtAdoption) : rule;
}

/** Says what a rule tells people to use that the repository once had and has no longer, if anything. */
export function findLoss(rule: RuleBody, { present, lostFiles }: Facts): string | undefined {
  if (!present) return undefined;
  const recorded = (rule.references ?? []).filter(
    (name) => !present.has(name) && referencesOf(rule.text).includes(name),
  );
  const lost = [...new Set([...recorded, ...filesNamedIn(rule.text).filter((path) => lostFiles?.has(path))])];
  if (lost.length === 0) return undefined;
  return `${lost.map((name) => `\`${name}\``).join(' and ')} ${lost.length === 1 ? 'is' : 'are'} no longer in the repository`;
}
