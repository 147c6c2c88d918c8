import { findMatches, identityOf } from '../rulebook/match.js';
import {
  isModel,
  isPersons,
  isPinned,
  isRemovedByPerson,
  type Rule,
  type Rulebook,
  type Source,
  threadOf,
  unplace,
  withhold,
} from '../rulebook/rule.js';
import { scoreRule } from '../rulebook/score.js';
import type { Candidate, Candidates, Placement } from './stage-data.js';

/** A model rewrites the offline engine's words at once, and another model's only after `--fresh`. */
export function isRewritable(rule: Rule, engine: string, rereading: boolean): boolean {
  if (!isModel(engine) || isPersons(rule) || isRemovedByPerson(rule)) return false;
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
  if (rule.absence === 'retired' && isNewer && rule.origin === engine)
    withhold(rule, 'cut', 'reviewers asked for it again');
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
  const { candidates, engine, rereading } = synthesis;
  const { rules } = rulebook;
  const rewritable = new Set(rules.filter((rule) => isRewritable(rule, engine, rereading)));
  const matches = findMatches(
    candidates.map(({ text, threads }) => ({ wordings: [text], threads })),
    rules.map(identityOf),
  );
  const pairs = matches.flatMap((found, index) =>
    found.flatMap((match) => {
      const [candidate, rule] = [candidates[index] as Candidate, rules[match.index] as Rule];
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

  const unjudged = new Set(synthesis.unjudged);
  const isRead = (source: Source): boolean =>
    !unjudged.has(threadOf(source)) && (source.date ?? '') >= (synthesis.since ?? '');
  // A model that found no rule at all has more likely failed than proved every earlier one wrong.
  const isConclusive = synthesis.whole && placements.some(Boolean);
  for (const rule of rewritable) {
    const wasRead = isConclusive && rule.sources.every(isRead);
    if (!continued.has(rule) && wasRead && !rule.moved && rule.absence !== 'retired') {
      withhold(rule, 'retired', `${engine} read its threads and found no such rule`);
    }
  }
  return [...candidates.keys()].filter((index) => !matched.has(index) && !candidates[index]?.retired);
}
