import { createIdIssuer, type UsedIds } from './ids.js';
import type { Override } from './overrides.js';
import type { Placement, Rule, Rulebook } from './rule.js';
import {
  beforeOverride,
  imposeOverride,
  liftOverride,
  reinstate,
  rememberAddedWords,
  withhold,
} from './transitions.js';
import { comparable, resemblance, saysTheSame } from './wording.js';

/** Where a rule limited to a file, folder or glob belongs. */
export type PlaceScope = (scope: string) => Placement;

/** An override whose line was changed this little is still the same rule. */
const SAME_OVERRIDE = 0.75;

function impose(rule: Rule, override: Override, placeScope: PlaceScope): Rule {
  // This line was applied before. An edit of the bullet since then is the later decision, and stays.
  if (rule.override?.line === override.digest) return rule;
  // A category or scope that the line does not give is the one that the rule would have without the line.
  const added = override.id === undefined ? { category: 'general', ...placeScope('.') } : rule;
  const usual = rule.moved ? rule : (beforeOverride(rule) ?? added);
  const { location, scope } = override.scope ? placeScope(override.scope) : usual;
  const category = override.category ?? usual.category;
  return imposeOverride(rule, { text: override.text ?? rule.text, category, location, scope }, override);
}

function follow(rule: Rule, override: Override | undefined, isDropped: boolean, placeScope: PlaceScope): Rule {
  let next = rule.absence === 'dropped' && !isDropped ? reinstate(rule) : rule;
  if (override?.id !== undefined && rule.origin === 'override') next = rememberAddedWords(next);
  if (override) next = impose(next, override, placeScope);
  else if (next.override) next = liftOverride(next);
  const isOutAlready = next.absence === 'deleted' || next.absence === 'retired';
  return isDropped && !isOutAlready ? withhold(next, 'dropped', 'an override drops it') : next;
}

/** Pairs each `{"text": ...}` line with the rule that it added earlier or replaces, surest matches first. */
function claimRules(additions: Override[], rules: Rule[], claimed: Map<Rule, Override>): Override[] {
  const tests: ((rule: Rule, text: string, override: Override) => boolean)[] = [
    (rule, _text, override) => rule.override?.line === override.digest,
    (rule, text) =>
      [rule.override?.text ?? rule.text, rule.origin === 'override' ? rule.minedText : undefined].some(
        (words) => words && comparable(words) === comparable(text),
      ),
    (rule, text) => rule.override !== undefined && resemblance(rule.override.text, text) >= SAME_OVERRIDE,
    (rule, text) => saysTheSame(rule.text, text),
  ];
  return tests.reduce(
    (waiting, isMatch) =>
      waiting.filter((override) => {
        const rule = rules.find((each) => !claimed.has(each) && isMatch(each, override.text ?? '', override));
        if (rule) claimed.set(rule, override);
        return !rule;
      }),
    additions,
  );
}

/** The rulebook in line with the overrides file, and the overrides that name no rule. */
export function applyOverrides(
  rulebook: Rulebook,
  overrides: readonly Override[],
  placeScope: PlaceScope,
  ids: UsedIds,
): { rulebook: Rulebook; orphans: Override[] } {
  const byId = new Map(rulebook.rules.map((rule) => [rule.id, rule]));
  const claimed = new Map<Rule, Override>();
  const dropped = new Set<Rule>();
  const orphans: Override[] = [];
  const additions = new Map<string, Override>();
  for (const override of overrides) {
    const rule = override.id === undefined ? undefined : byId.get(override.id);
    if (override.id === undefined) additions.set(`${override.scope} ${comparable(override.text ?? '')}`, override);
    else if (!rule) orphans.push(override);
    else if (override.drop) dropped.add(rule);
    else claimed.set(rule, override);
  }

  // A rule that one line adds and another rewords by id is not added a second time.
  const reworded = [...claimed.keys()].map((rule) => comparable(rule.minedText ?? rule.text));
  const unclaimed = [...additions.values()].filter(({ text = '' }) => !reworded.includes(comparable(text)));
  // A line with words like those of a dropped rule adds its replacement, unless that very line added the dropped rule.
  const claimable = rulebook.rules.filter(
    (rule) => !dropped.has(rule) || unclaimed.some(({ digest }) => digest === rule.override?.line),
  );
  const rules = [...rulebook.rules];
  const issuer = createIdIssuer(rulebook, ids);
  for (const override of claimRules(unclaimed, claimable, claimed)) {
    const rule: Rule = {
      id: issuer.take({ wordings: [override.text ?? ''], threads: [] }),
      text: '',
      category: 'general',
      score: 1,
      evidence: [],
      origin: 'override',
      ...placeScope('.'),
    };
    rules.push(rule);
    claimed.set(rule, override);
  }

  const followed = rules.map((rule) => follow(rule, claimed.get(rule), dropped.has(rule), placeScope));
  return { rulebook: { ...rulebook, rules: followed, nextId: issuer.nextId }, orphans };
}
