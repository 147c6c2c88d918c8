import type { Identity } from './match.js';
import type { Override } from './overrides.js';
import { type BeforeOverride, type Rule, type Rulebook, reinstate, unplace, withhold } from './rule.js';
import { comparable, resemblance, saysTheSame } from './wording.js';

/** Where a rule limited to a file, folder or glob belongs. */
export type PlaceScope = (scope: string) => Pick<Rule, 'location' | 'scope'>;

/** An override whose line was changed this little is still the same rule. */
const SAME_OVERRIDE = 0.75;

function snapshot({ text, category, location, scope, absence, why }: Rule): BeforeOverride {
  return { text, category, location, scope, absence, why };
}

function update(rule: Rule, next: Pick<Rule, 'text' | 'category' | 'location' | 'scope'>): void {
  if (next.category !== rule.category || next.location !== rule.location || next.scope !== rule.scope) unplace(rule);
  Object.assign(rule, { text: next.text, category: next.category, location: next.location, scope: next.scope });
}

function impose(rule: Rule, override: Override, placeScope: PlaceScope): void {
  // An unchanged line has had its say; what a person did to the bullet since then is the later decision.
  if (rule.override?.line === override.digest) return;
  const text = override.text ?? rule.text;
  const before = rule.override ? rule.override.before : rule.origin === 'override' ? undefined : snapshot(rule);
  // What a line leaves unsaid is as it would be without the line. One that rewords by id leaves the rest as it is.
  const unsaid = rule.moved
    ? rule
    : (before ?? (override.id === undefined ? { category: 'general', ...placeScope('.') } : rule));
  const { location, scope } = override.scope ? placeScope(override.scope) : unsaid;
  update(rule, { text, category: override.category ?? unsaid.category, location, scope });
  Object.assign(rule, { override: { line: override.digest, text, before }, examples: override.examples });
  reinstate(rule);
}

function lift(rule: Rule): void {
  const { before, text } = rule.override ?? {};
  Object.assign(rule, { override: undefined, examples: undefined });
  if (rule.text !== text || rule.absence === 'deleted') return;
  if (before) update(rule, rule.moved ? { ...rule, text: before.text } : before);
  if (!before) withhold(rule, 'retired', 'its override was removed');
  else if (before.absence) withhold(rule, before.absence, before.why ?? '');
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

/** Brings the rulebook in line with the overrides file, and returns the overrides that name no rule. */
export function applyOverrides(
  rulebook: Rulebook,
  overrides: readonly Override[],
  placeScope: PlaceScope,
  takeId: (rule: Identity) => number,
): Override[] {
  const byId = new Map(rulebook.rules.map((rule) => [rule.id, rule]));
  const claimed = new Map<Rule, Override>();
  const dropped = new Set<Rule>();
  const orphans: Override[] = [];
  const additions = new Map<string, Override>();
  for (const override of overrides) {
    const rule = byId.get(override.id ?? -1);
    if (override.id === undefined) additions.set(`${override.scope} ${comparable(override.text ?? '')}`, override);
    else if (!rule) orphans.push(override);
    else if (override.drop) dropped.add(rule);
    else claimed.set(rule, override);
  }

  // A rule that one line adds and another rewords by id is not added a second time.
  const reworded = [...claimed.keys()].map((rule) => comparable(rule.minedText ?? rule.text));
  const unclaimed = [...additions.values()].filter(({ text = '' }) => !reworded.includes(comparable(text)));
  // Beside a drop, a line with similar words is that rule's replacement, unless the rule is the line's own.
  const claimable = rulebook.rules.filter(
    (rule) => !dropped.has(rule) || unclaimed.some(({ digest }) => digest === rule.override?.line),
  );
  for (const override of claimRules(unclaimed, claimable, claimed)) {
    const rule: Rule = {
      id: takeId({ wordings: [override.text ?? ''], threads: [] }),
      text: '',
      category: 'general',
      score: 1,
      sources: [],
      origin: 'override',
      ...placeScope('.'),
    };
    rulebook.rules.push(rule);
    claimed.set(rule, override);
  }

  for (const rule of rulebook.rules) {
    const override = claimed.get(rule);
    if (rule.absence === 'dropped' && !dropped.has(rule)) reinstate(rule);
    if (override?.id !== undefined && rule.origin === 'override') rule.minedText ??= rule.text;
    if (override) impose(rule, override, placeScope);
    else if (rule.override) lift(rule);
    if (dropped.has(rule) && rule.absence !== 'deleted' && rule.absence !== 'retired') {
      withhold(rule, 'dropped', 'an override drops it');
    }
  }
  return orphans;
}
