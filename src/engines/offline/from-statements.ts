import { keywords, splitStance } from '../../rulebook/wording.js';
import { clusterTexts } from '../similarity.js';
import { stanceOf } from './names.js';
import { countPulls, enlist, groupBy, NEAR_MISS, type Pool, type Proposal, propose, type Witness } from './proposal.js';
import type { Statement } from './statement.js';
import { matchThemes } from './themes/index.js';

export interface Quote {
  witness: Witness;
  statement: Statement;
}

const RECURRING = 0.88;
const POLICY_BONUS = 0.07;
/** Different words for one request must also read as a rule; the same words in two pull requests are one. */
const LEAST_GENERALITY = 0.3;
const ALONE = 0.95;
const SHOWN_GENERALITY = 0.35;
const WRITTEN_GENERALITY = 0.5;
const REPEATS = 3;
const FORBIDS = /(?:^|, )(?:do not|never|avoid) /i;

export function quotesIn(witnesses: Iterable<Witness>): Quote[] {
  return [...witnesses].flatMap((witness) => witness.lesson.statements.map((statement) => ({ witness, statement })));
}

/** "Add a comment" and "Use `x`" recur, but say too little. */
export function saysEnough({ text, substance, force }: Statement): boolean {
  return substance >= 2 || FORBIDS.test(text) || (force === 'policy' && /^(?:Always|Prefer) /.test(text));
}

/** The most rule-like wording; of equals, the oldest, so that the choice stays put as history grows. */
export function chooseQuote(quotes: readonly Quote[]): Quote | undefined {
  const merit = ({ statement }: Quote): number => statement.generality + (statement.reason ? 0.05 : 0);
  return quotes.filter(({ statement }) => saysEnough(statement)).toSorted((a, b) => merit(b) - merit(a))[0];
}

function codeKey(text: string): string {
  const { wanted, unwanted } = stanceOf(text);
  return `${wanted.join(' ')} | ${unwanted.join(' ')}`;
}

function wordsKey(text: string): string {
  const sides = Object.values(splitStance(text)).map((side) => [...keywords(side)].sort().join(' '));
  return [codeKey(text), FORBIDS.test(text), ...sides].join(' | ');
}

function overlap(a: string, b: string): number {
  const [ours, theirs] = [keywords(a), keywords(b)];
  const shared = [...ours].filter((word) => theirs.has(word)).length;
  return ours.size + theirs.size === 0 ? 1 : (2 * shared) / (ours.size + theirs.size);
}

/** Both sides are compared apart, so that "A, not B" is never taken for "B, not A". */
function agree(a: string, b: string): boolean {
  if (FORBIDS.test(a) !== FORBIDS.test(b) || codeKey(a) !== codeKey(b)) return false;
  const { wanted, unwanted } = stanceOf(a);
  if (wanted.length > 0 && unwanted.length > 0) return true;
  const [ours, theirs] = [splitStance(a), splitStance(b)];
  const sameBan = overlap(ours.unwanted, theirs.unwanted) >= 0.6;
  if (FORBIDS.test(a)) return sameBan;
  return overlap(ours.wanted, theirs.wanted) >= 0.7 && (sameBan || !ours.unwanted || !theirs.unwanted);
}

/** A short request that the catalogue knows is better said in the catalogue's words. */
function isStockPhrase({ statement, witness }: Quote): boolean {
  if (statement.force === 'policy' || statement.substance > 2 || statement.text.includes('`')) return false;
  return matchThemes([statement.text], witness.thread.path).length > 0;
}

function proposeQuote({ statement }: Quote, confidence: number, quotes: readonly Quote[], pool: Pool): Proposal {
  const proposal = propose({ text: statement.text, reason: statement.reason, source: 'stated', confidence }, [], pool);
  for (const quote of quotes) enlist(proposal, quote.witness, pool, quote.statement.comment);
  return proposal;
}

/** Instructions that reviewers gave in two or more pull requests, in the same or nearly the same words. */
export function proposeRepeatedStatements(pool: Pool, threshold: number): Proposal[] {
  const wordings = [...groupBy(quotesIn(pool), ({ statement }) => [wordsKey(statement.text)]).values()];
  const textOf = (quotes: Quote[]): string => quotes[0]?.statement.text ?? '';
  const pullsOf = (quotes: Quote[]): number => countPulls(quotes.map(({ witness }) => witness));

  const groups: Quote[][][] = [];
  for (const cluster of clusterTexts(wordings.map(textOf), threshold)) {
    const members = cluster.map((index) => wordings[index] ?? []).sort((a, b) => pullsOf(b) - pullsOf(a));
    for (const sameCode of groupBy(members, (quotes) => [codeKey(textOf(quotes))]).values()) {
      const formed: Quote[][][] = [];
      for (const quotes of sameCode) {
        // A wording that recurs by itself is a rule by itself; the rulebook merges those that say the same.
        const home =
          pullsOf(quotes) < 2 && formed.slice(0, 20).find(([first = []]) => agree(textOf(first), textOf(quotes)));
        if (home) home.push(quotes);
        else formed.push([quotes]);
      }
      groups.push(...formed);
    }
  }

  return groups.flatMap((group) => {
    const [leading = [], ...others] = group.map((quotes) => quotes.filter(({ witness }) => pool.has(witness)));
    const quotes = [...leading, ...others.flat()];
    const isVerbatim = pullsOf(leading) >= 2;
    const best = chooseQuote(isVerbatim ? leading : quotes);
    if (!best || pullsOf(quotes) < 2 || isStockPhrase(best)) return [];
    if (!isVerbatim && best.statement.generality < LEAST_GENERALITY) return [];
    const isPolicy = quotes.some(({ statement }) => statement.force === 'policy');
    return proposeQuote(best, RECURRING + (isPolicy ? POLICY_BONUS : 0), quotes, pool);
  });
}

/** Said once, an instruction is written only when the reviewer calls it a rule and it reads as one. */
export function proposeLoneStatements(pool: Pool): Proposal[] {
  const byWords = groupBy(quotesIn(pool), ({ statement, witness }) => [
    `${witness.thread.pr} ${wordsKey(statement.text)}`,
  ]);
  const ranked = [...byWords.values()].sort(
    ([a], [b]) => (b?.statement.generality ?? 0) - (a?.statement.generality ?? 0),
  );
  return ranked.flatMap((all) => {
    const quotes = all.filter(({ witness }) => pool.has(witness));
    const best = chooseQuote(quotes);
    if (!best || best.statement.generality < SHOWN_GENERALITY) return [];
    const { generality, sweeping } = best.statement;
    const isRepeated = quotes.length >= REPEATS;
    const isRule = (isRepeated && FORBIDS.test(best.statement.text)) || (sweeping && generality >= WRITTEN_GENERALITY);
    const isStanding =
      best.witness.thread.prState !== 'closed' &&
      best.witness.thread.comments.some(({ id, role }) => id === best.statement.comment && role === 'reviewer');
    return proposeQuote(best, isRule && isStanding ? ALONE : NEAR_MISS, quotes, pool);
  });
}
