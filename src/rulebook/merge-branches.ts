import { createIdIssuer } from './ids.js';
import { findMatches, identityOf, SAME_MEANING } from './match.js';
import { isPersons, isPinned, isRemovedByPerson, modelMark, type Rule, type Rulebook, threadOf } from './rule.js';
import { addEvidence, recordReferences } from './transitions.js';

/** The two sides of a git merge, and what they started from. The ids of `kept` stay as they are. */
export interface Sides<T> {
  base: T;
  kept: T;
  other: T;
}

export interface MergedRulebook {
  rulebook: Rulebook;
  /** The ids that the other side's new rules get, where they change. */
  renumbered: Map<number, number>;
  /** Those of these rules, by their old ids, that the kept side has mined too. */
  twins: Set<number>;
}

/** Fields that change together, so that a merge takes each group from one side. */
const GROUPS: (keyof Rule)[][] = [
  ['text', 'origin', 'edited', 'annotated', 'minedText', 'override', 'examples'],
  ['category', 'topic', 'location', 'scope', 'file', 'heading', 'moved'],
  ['absence', 'why'],
  ['backing', 'finding', 'verified'],
];

/** The side that changed a value. If both did, the kept side unless `otherWins`. */
function choose<T>({ base, kept, other }: Sides<T>, otherWins: boolean = false): T {
  const isChanged = (value: T): boolean => JSON.stringify(value) !== JSON.stringify(base);
  return isChanged(other) && (!isChanged(kept) || otherWins) ? other : kept;
}

function mergeRule({ base, kept, other }: Sides<Rule>): Rule {
  const isDecided = (rule: Rule): boolean => isPinned(rule) || isRemovedByPerson(rule);
  const fieldsOf = (rule: Rule, keys: (keyof Rule)[]): Partial<Rule> =>
    Object.fromEntries(keys.map((key) => [key, rule[key]]));
  const groups = GROUPS.map((keys) =>
    choose(
      { base: fieldsOf(base, keys), kept: fieldsOf(kept, keys), other: fieldsOf(other, keys) },
      isDecided(other) && !isDecided(kept),
    ),
  );
  const evidence = [
    ...new Map([...other.evidence, ...kept.evidence].map((each) => [threadOf(each), each])).values(),
  ].sort((a, b) => a.id - b.id);
  const chosen: Rule = Object.assign({ ...kept, writtenAt: kept.writtenAt ?? other.writtenAt }, ...groups);
  return recordReferences(addEvidence(chosen, evidence, other.score), other.references ?? []);
}

/** Pairs the rules that both sides added on their own and that are one rule. */
function findTwins(kept: readonly Rule[], other: readonly Rule[]): Map<Rule, Rule> {
  const twins = new Map<Rule, Rule>();
  for (const [at, matches] of findMatches(other.map(identityOf), kept.map(identityOf)).entries()) {
    const rule = other[at] as Rule;
    const twin = matches
      .flatMap(({ index, strength }) => (strength > SAME_MEANING ? (kept[index] ?? []) : []))
      .find((each) => {
        // Two people's different words, or one sentence for two folders, are two rules.
        const areTwo =
          isPersons(each) && isPersons(rule) && (each.text !== rule.text || each.location !== rule.location);
        return !areTwo && ![...twins.values()].includes(each);
      });
    if (twin) twins.set(rule, twin);
  }
  return twins;
}

/** A three-way merge of rulebooks. Both branches' rules stay, and no id ends up meaning two of them. */
export function mergeRulebooks({ base, kept, other }: Sides<Rulebook>, reserved: ReadonlySet<number>): MergedRulebook {
  const inBase = new Map(base.rules.map((rule) => [rule.id, rule]));
  const rules = new Map(kept.rules.map((rule) => [rule.id, rule]));
  const added = (side: Rulebook): Rule[] => side.rules.filter(({ id }) => !inBase.has(id));
  const twins = findTwins(added(kept), added(other));
  const issuer = createIdIssuer({ ...kept, nextId: Math.max(kept.nextId, other.nextId) }, { issued: [], reserved });
  const renumbered = new Map<number, number>();
  for (const rule of other.rules) {
    const [earlier, twin] = [inBase.get(rule.id), twins.get(rule)];
    const counterpart = earlier ? rules.get(rule.id) : twin;
    const id = counterpart?.id ?? (rules.has(rule.id) ? issuer.take(identityOf(rule)) : rule.id);
    if (id !== rule.id) renumbered.set(rule.id, id);
    // Of twins, the one that no person decided on stands in for the base.
    const start =
      earlier ??
      (twin && !isPinned(twin) && !isRemovedByPerson(twin) && (isPinned(rule) || isRemovedByPerson(rule))
        ? twin
        : rule);
    rules.set(id, counterpart ? mergeRule({ base: start, kept: counterpart, other: rule }) : { ...rule, id });
  }

  const otherReadsFurther =
    modelMark(other.mark) && !modelMark(kept.mark)
      ? true
      : Boolean(modelMark(kept.mark)) === Boolean(modelMark(other.mark)) &&
        (other.mark?.through ?? '') > (kept.mark?.through ?? '');
  const rulebook: Rulebook = {
    ...kept,
    generatedAt: [kept.generatedAt, other.generatedAt].filter(Boolean).sort().at(-1),
    nextId: issuer.nextId,
    mark: otherReadsFurther ? other.mark : kept.mark,
    layout: choose({ base: base.layout, kept: kept.layout, other: other.layout }),
    companions: [...new Set([...kept.companions, ...other.companions])].sort(),
    personsBullets: [...new Set([...kept.personsBullets, ...other.personsBullets])].sort(),
    rules: [...rules.values()].sort((a, b) => a.id - b.id),
  };
  return { rulebook, renumbered, twins: new Set([...twins.keys()].map(({ id }) => id)) };
}
