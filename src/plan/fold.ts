import { reasonOf } from '../rulebook/absences.js';
import { findMatches, identityOf, SAME_MEANING } from '../rulebook/match.js';
import {
  isModel,
  isPersons,
  isPinned,
  isRemovedByPerson,
  type Placement,
  type Rule,
  type RuleBody,
  threadOf,
} from '../rulebook/rule.js';
import { lastSeen, scoreRule } from '../rulebook/score.js';
import { addEvidence, backOverride, reinstate, relocate, rewrite, withhold } from '../rulebook/transitions.js';
import type { Mined, ScoredCandidate } from './inputs.js';

/** The folder of each candidate that may become a rule. */
export type Placements = ReadonlyMap<ScoredCandidate, Placement>;

export type Reader = Pick<Mined, 'engine' | 'rereading' | 'since'>;

/**
 * Whether the engine may give the rule new words. A model rewrites the offline engine's rules at once, and another
 * model's only after `--fresh`. It leaves alone those whose evidence is older than the stored history.
 */
export function isRewritable(rule: Rule, { engine, rereading, since = '' }: Reader): boolean {
  if (!isModel(engine) || isPersons(rule) || isRemovedByPerson(rule) || (lastSeen(rule.evidence) ?? '') < since)
    return false;
  return rule.origin === 'offline' || (rereading && rule.origin !== engine);
}

function support(rule: Rule, candidate: ScoredCandidate, { engine, newest }: Mined): Rule {
  const cited = new Set(rule.evidence.map(threadOf));
  const fresh = candidate.evidence.filter((each) => !cited.has(threadOf(each)));
  if (fresh.length === 0) return rule;
  const evidence = [...rule.evidence, ...fresh].sort((a, b) => a.id - b.id);
  const score = scoreRule(candidate.confidence, evidence, newest);
  const backsOverride = rule.origin === 'override' && rule.override && candidate.text !== rule.text;
  const next = addEvidence(
    backsOverride ? backOverride(rule, { ...candidate, score, origin: engine }) : rule,
    evidence,
    score,
  );
  const isAskedAgain = fresh.some((each) => each === evidence.at(-1));
  const isAlikeEngine = next.origin === engine || (isModel(next.origin) && isModel(engine));
  return reasonOf(next)?.returnsWith === 'evidence' && isAskedAgain && isAlikeEngine ? reinstate(next) : next;
}

/** Two rules that conflict may each hold in a scope of their own, which the older one then gets too. */
function narrow(rule: Rule, { scope }: ScoredCandidate, placement: Placement | undefined): Rule {
  const isNarrowed = scope && placement?.scope === scope && (rule.scope ?? rule.location) !== scope;
  return isNarrowed && !isPinned(rule) ? relocate(rule, placement) : rule;
}

export function toRuleBody(candidate: ScoredCandidate, { location, scope }: Placement, origin: string): RuleBody {
  const { text, category, topic, backing, verified, score, evidence, references } = candidate;
  return { text, category, topic, backing, verified, score, evidence, references, origin, location, scope };
}

interface Pair {
  candidate: ScoredCandidate;
  rule: Rule;
  rank: number;
}

/** Ranks the rules whose words stay above all that may be rewritten, so that no rewrite lets a deleted rule back in. */
const REWRITE_PENALTY = 4;

/** Every candidate with each known rule that it could be, the likeliest pairs first. */
function findPairs(
  rules: readonly Rule[],
  rewritable: ReadonlySet<Rule>,
  mined: Mined,
  placements: Placements,
): Pair[] {
  const identities = mined.candidates.map(({ text, threads }) => ({ wordings: [text], threads }));
  const pairs = findMatches(identities, rules.map(identityOf)).flatMap((matches, at) =>
    matches.flatMap(({ index, strength }) => {
      const [candidate, rule] = [mined.candidates[at] as ScoredCandidate, rules[index] as Rule];
      if (rewritable.has(rule))
        return placements.has(candidate) ? { candidate, rule, rank: strength - REWRITE_PENALTY } : [];
      // A model that saw a mined rule and kept the two apart knows better than a count of shared words.
      const wasCompared = isModel(mined.engine) && isModel(rule.origin) && !isPersons(rule) && !isRemovedByPerson(rule);
      return candidate.objection || (wasCompared && strength === SAME_MEANING)
        ? []
        : { candidate, rule, rank: strength };
    }),
  );
  return pairs.sort((a, b) => b.rank - a.rank);
}

/** Recognises known rules among the candidates: they gain evidence, are rewritten or retire, and keep their ids. */
export function foldCandidates(
  rules: readonly Rule[],
  mined: Mined,
  placements: Placements,
): { rules: Rule[]; unknown: ScoredCandidate[] } {
  const unjudged = new Set(mined.unjudged);
  const isRead = (rule: Rule): boolean => rule.evidence.every((each) => !unjudged.has(threadOf(each)));
  const rewritable = new Set(rules.filter((rule) => isRewritable(rule, mined) && isRead(rule)));

  const matched = new Set<ScoredCandidate>();
  const continuations = new Map<Rule, ScoredCandidate>();
  for (const { candidate, rule } of findPairs(rules, rewritable, mined, placements)) {
    const first = continuations.get(rule);
    if (matched.has(candidate) || (first && (rewritable.has(rule) || first.retired || candidate.retired))) continue;
    // A second candidate for one rule is a duplicate. It is not written, and the rule does not cite its evidence.
    matched.add(candidate);
    if (!first) continuations.set(rule, candidate);
  }

  // A model that found no rule at all has more likely failed than proved every earlier one wrong.
  const isConclusive = mined.whole && placements.size > 0;
  function follow(rule: Rule): Rule {
    const candidate = continuations.get(rule);
    if (!candidate) {
      const isDisproved = rewritable.has(rule) && isConclusive && !rule.moved && rule.absence !== 'retired';
      return isDisproved ? withhold(rule, 'retired', `${mined.engine} read its threads and found no such rule`) : rule;
    }
    const placement = placements.get(candidate);
    if (placement && rewritable.has(rule)) return rewrite(rule, toRuleBody(candidate, placement, mined.engine));
    if (!candidate.retired) return narrow(support(rule, candidate, mined), candidate, placement);
    return isPinned(rule) || isRemovedByPerson(rule) ? rule : withhold(rule, 'retired', candidate.retired);
  }
  const unknown = mined.candidates.filter((candidate) => !matched.has(candidate) && !candidate.retired);
  return { rules: rules.map(follow), unknown };
}
