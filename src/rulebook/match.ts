import { groupBy } from '../group-by.js';
import { type RuleBody, threadOf } from './rule.js';
import { comparable, saysTheSame } from './wording.js';

/** Enough of a rule or a candidate to recognise it by. */
export interface Identity {
  /** Its words now, and any it had before. */
  wordings: string[];
  threads: number[];
}

const SAME_WORDS = 3;
const SAME_EVIDENCE = 1;
/** The weakest match: alike in words, with no evidence in common. */
export const SAME_MEANING = 0.5;

/**
 * For each newcomer, the indexes of the known rules that it is, best first, with the strength of each match.
 * A thread teaches one lesson, so shared evidence identifies a rule however it is worded.
 */
export function findMatches(
  newcomers: readonly Identity[],
  known: readonly Identity[],
): { index: number; strength: number }[][] {
  const byWords = groupBy(known.keys(), (index) => known[index]?.wordings.map(comparable) ?? []);
  const byThread = groupBy(known.keys(), (index) => known[index]?.threads ?? []);

  return newcomers.map(({ wordings, threads }) => {
    const shared = new Map<number, number>();
    for (const index of threads.flatMap((thread) => byThread.get(thread) ?? [])) {
      shared.set(index, (shared.get(index) ?? 0) + 1);
    }
    const sameWords = new Set(wordings.flatMap((words) => byWords.get(comparable(words)) ?? []));
    const strengthOf = (rule: Identity, index: number): number => {
      const common = shared.get(index) ?? 0;
      const overlap = common && common / (threads.length + rule.threads.length - common);
      if (sameWords.has(index)) return SAME_WORDS + overlap;
      if (2 * common > Math.min(threads.length, rule.threads.length)) return SAME_EVIDENCE + overlap;
      return rule.wordings.some((theirs) => wordings.some((ours) => saysTheSame(ours, theirs))) ? SAME_MEANING : 0;
    };
    return known
      .map((rule, index) => ({ index, strength: strengthOf(rule, index) }))
      .filter(({ strength }) => strength > 0)
      .sort((a, b) => b.strength - a.strength);
  });
}

export function identityOf(rule: RuleBody): Identity {
  const wordings = [rule.text, rule.minedText, rule.override?.before?.text].filter((words) => words !== undefined);
  return { wordings: [...new Set(wordings)], threads: rule.evidence.map(threadOf) };
}
