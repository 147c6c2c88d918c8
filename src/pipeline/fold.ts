import { findMatches, identityOf, SAME_MEANING } from '../rulebook/match.js';
import {
  isModel,
  isPersons,
  isPinned,
  isRemovedByPerson,
  type Rule,
  type Rulebook,
  threadOf,
  unplace,
  withhold,
} from '../rulebook/rule.js';
import { lastSeen, scoreRule } from '../rulebook/score.js';
import type { Candidate, Candidates, Placement } from './stage-data.js';

export type Reader = Pick<Candidates, 'engine' | 'rereading' | 'since'>;

/** A model rewrites the offline engine's words at once, and another model's only after `--fresh`, if it has their threads. */
export function isRewritable(rule: Rule, { engine, rereading, since = '' }: Reader): boolean {
  if (!isModel(engine) || isPersons(rule) || isRemovedByPerson(rule) || (lastSeen(rule.sources) ?? '') < since)
    return false;
  return rule.origin === 'offline' || (rereading && rule.origin !== engine);
}

function addEvidence(rule: Rule, candidate: Candidate, { engine, newest }: Candidates): void {
  const cited = new Set(rule.sources.map(threadOf));
  const fresh = candidate.sources.filter((source) => !cited.has(threadOf(source)));
  if (fresh.length === 0) return;
  rule.sources = [...rule.sources, ...fresh].sort((a, b) => a.id - b.id);
  const score = scoreRule(candidate.confidence, rule.sources, newest);
  if (rule.origin === 'override' && rule.override && candidate.text !== rule.text) {
    // The override replaces a mined rule that says the same, and taking it away brings that one out.
    const { text, category } = candidate;
    Object.assign(rule, { origin: engine, score });
    rule.override.before = { text, category, location: rule.location };
  }
  // More evidence never counts against a rule, which keeps it from dropping out and back.
  rule.score = Math.max(rule.score, score);
  const isNewer = fresh.some((source) => source === rule.sources.at(-1));
  const isAlikeEngine = rule.origin === engine || (isModel(rule.origin) && isModel(engine));
  if (rule.absence === 'retired' && isNewer && isAlikeEngine) withhold(rule, 'cut', 'reviewers asked for it again');
}

/** Two rules that conflict may each hold in a scope of their own, which the older one then gets too. */
function narrow(rule: Rule, { scope }: Candidate, placement: Placement | null | undefined): void {
  if (!scope || placement?.scope !== scope || (rule.scope ?? rule.location) === scope || isPinned(rule)) return;
  Object.assign(rule, placement);
  unplace(rule);
}

function rewrite(rule: Rule, candidate: Candidate, placement: Placement, engine: string): void {
  const { text, category, score, sources, references } = candidate;
  Object.assign(rule, { text, score, sources, references, origin: engine });
  if (rule.absence) withhold(rule, 'cut', 'it was rewritten');
  if (rule.moved) return;
  Object.assign(rule, { category, scope: undefined }, placement);
  unplace(rule);
}

/**
 * Grows the rulebook by a synthesis: known rules gain evidence, are rewritten or retire, and keep their ids.
 * Returns the indexes of the candidates that are new.
 */
export function foldCandidates(
  rulebook: Rulebook,
  synthesis: Candidates,
  placements: readonly (Placement | null)[],
): number[] {
  const { candidates, engine } = synthesis;
  const { rules } = rulebook;
  const unjudged = new Set(synthesis.unjudged);
  const isRead = (rule: Rule): boolean => rule.sources.every((source) => !unjudged.has(threadOf(source)));
  const rewritable = new Set(rules.filter((rule) => isRewritable(rule, synthesis) && isRead(rule)));
  const matches = findMatches(
    candidates.map(({ text, threads }) => ({ wordings: [text], threads })),
    rules.map(identityOf),
  );
  const pairs = matches.flatMap((found, index) =>
    found.flatMap((match) => {
      const [candidate, rule] = [candidates[index] as Candidate, rules[match.index] as Rule];
      // A model that saw a mined rule and kept the two apart knows better than a count of shared words.
      if (
        match.strength === SAME_MEANING &&
        isModel(engine) &&
        isModel(rule.origin) &&
        !isPersons(rule) &&
        !isRemovedByPerson(rule) &&
        !rewritable.has(rule)
      )
        return [];
      const isUsable = rewritable.has(rule) ? Boolean(placements[index]) : !candidate.objection;
      // Rules whose words stay come first, so that no rewritten twin lets a deleted rule back in.
      return isUsable ? { index, candidate, rule, rank: match.strength - (rewritable.has(rule) ? 4 : 0) } : [];
    }),
  );
  pairs.sort((a, b) => b.rank - a.rank || a.index - b.index);

  const matched = new Set<number>();
  const continued = new Map<Rule, Candidate>();
  for (const { index, candidate, rule } of pairs) {
    if (matched.has(index)) continue;
    const first = continued.get(rule);
    if (first && (rewritable.has(rule) || first.retired || candidate.retired)) continue;
    matched.add(index);
    // A second candidate for one rule is its twin: it is neither written nor, being less sure, cited.
    if (first) continue;
    continued.set(rule, candidate);
    if (rewritable.has(rule)) rewrite(rule, candidate, placements[index] as Placement, engine);
    else if (!candidate.retired) {
      addEvidence(rule, candidate, synthesis);
      narrow(rule, candidate, placements[index]);
    } else if (!isPinned(rule) && !isRemovedByPerson(rule)) withhold(rule, 'retired', candidate.retired);
  }

  // A model that found no rule at all has more likely failed than proved every earlier one wrong.
  const isConclusive = synthesis.whole && placements.some(Boolean);
  for (const rule of rewritable) {
    if (!continued.has(rule) && isConclusive && !rule.moved && rule.absence !== 'retired') {
      withhold(rule, 'retired', `${engine} read its threads and found no such rule`);
    }
  }
  return [...candidates.keys()].filter((index) => !matched.has(index) && !candidates[index]?.retired);
}
