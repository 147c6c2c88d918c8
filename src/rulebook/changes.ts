import { type Rule, type Rulebook, threadOf, writtenRules } from './rule.js';

export interface RuleChanges {
  added: Rule[];
  reworded: (Rule & { previousText: string })[];
  moved: Rule[];
  removed: Rule[];
  /** Rules that only gained evidence. */
  supported: Rule[];
  /** Rules found in a fence that the provenance had no record of. */
  adopted: Rule[];
}

export function compareRulebooks(before: Rulebook, after: Rulebook): RuleChanges {
  const changes: RuleChanges = { added: [], reworded: [], moved: [], removed: [], supported: [], adopted: [] };
  const written = new Map(writtenRules(before).map((rule) => [rule.id, rule]));
  const known = new Set(before.rules.map((rule) => rule.id));
  for (const rule of after.rules) {
    const previous = written.get(rule.id);
    const cited = new Set(previous?.evidence.map(threadOf));
    const isAdoption = rule.origin === 'adopted' && !known.has(rule.id);
    if (rule.absence) {
      if (previous || isAdoption) changes.removed.push(rule);
    } else if (!previous) changes[isAdoption ? 'adopted' : 'added'].push(rule);
    else if (previous.text !== rule.text) changes.reworded.push({ ...rule, previousText: previous.text });
    else if (previous.file !== rule.file || previous.heading !== rule.heading) changes.moved.push(rule);
    else if (rule.evidence.some((source) => !cited.has(threadOf(source)))) changes.supported.push(rule);
  }
  return changes;
}
