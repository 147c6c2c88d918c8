import { groupBy } from '../group-by.js';
import { referencesOf } from '../rulebook/references.js';
import { type Rule, threadOf } from '../rulebook/rule.js';
import type { Ruling } from '../rulebook/ruling.js';
import { scoreRule } from '../rulebook/score.js';
import { applyRuling } from '../rulebook/transitions.js';
import { comparable } from '../rulebook/wording.js';
import type { Mined, ScoredCandidate } from './inputs.js';

/** Finds the ruling on a rule or candidate by its words, from before or after the ruling. A later ruling wins. */
export function indexRulings(rulings: readonly Ruling[]): (text: string) => Ruling | undefined {
  const byWords = new Map(
    rulings.flatMap((ruling) => [...ruling.members, ruling.text].map((words) => [comparable(words), ruling])),
  );
  return (text) => byWords.get(comparable(text));
}

export function applyRulings(rules: readonly Rule[], rulings: readonly Ruling[] = []): Rule[] {
  const rulingOn = indexRulings(rulings);
  return rules.map((rule) => {
    // By id too: a ruling on a mere candidate must not remove the same rule after another clone has written it.
    const ruling = rulingOn(rule.text);
    return ruling?.rules.includes(rule.id) ? applyRuling(rule, ruling) : rule;
  });
}

function merge(members: [ScoredCandidate, ...ScoredCandidate[]], ruling: Ruling, newest: string): ScoredCandidate {
  const { text, topic, backing, verified, fault, finding } = ruling;
  const [first] = members;
  const byThread = new Map(members.flatMap((member) => member.evidence.map((each) => [threadOf(each), each])));
  const evidence = [...byThread.values()].sort((a, b) => a.id - b.id);
  const confidence = Math.max(...members.map((member) => member.confidence));
  return {
    ...{ text, topic, backing, verified, evidence, confidence },
    category: first.category,
    score: Math.max(first.score, scoreRule(confidence, evidence, newest)),
    threads: [...new Set(members.flatMap(({ threads }) => threads))],
    references: referencesOf(text).filter((name) => members.some(({ references }) => references.includes(name))),
    scope: members.every(({ scope }) => scope === first.scope) ? first.scope : undefined,
    rejection: fault && finding,
  };
}

/** The candidates as a model edited them. While `isComplete` is false, those that it has yet to see are held back. */
export function withRulings(mined: Mined, rulings: readonly Ruling[], isComplete: boolean): Mined {
  const { verifiesFrom } = mined;
  if (verifiesFrom === undefined) return mined;
  const rulingOn = indexRulings(rulings);
  const groups = groupBy(mined.candidates, (candidate) => [
    (!candidate.retired && !candidate.objection && rulingOn(candidate.text)) || undefined,
  ]);
  const candidates = [...groups].flatMap(([ruling, members]) => {
    if (ruling) return merge(members as [ScoredCandidate], ruling, mined.newest);
    // Once written, a rule has an id and fixed words, so it waits for its verification.
    return members.map((each) =>
      isComplete || each.score < verifiesFrom ? each : { ...each, rejection: 'it is not verified yet' },
    );
  });
  candidates.sort((a, b) => b.score - a.score || b.evidence.length - a.evidence.length);
  return { ...mined, candidates, rulings, whole: mined.whole && isComplete };
}
