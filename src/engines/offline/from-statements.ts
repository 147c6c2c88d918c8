import { groupBy } from '../../group-by.js';
import { createTextIndex } from '../similarity.js';
import { echoes, forbids } from './agreement.js';
import { readChoice } from './choice.js';
import { type ChoiceFinder, gatherChoices } from './from-choices.js';
import { isDistinctive, stanceOf } from './names.js';
import {
  countPulls,
  enlist,
  FEWEST_PULLS_NEEDED,
  NEAR_MISS,
  type Pool,
  type Proposal,
  type Witness,
} from './proposal.js';
import { proposeQuote, type Quote, quotesIn, rankQuotes } from './quotes.js';
import type { Statement } from './statement.js';
import { matchThemes } from './themes/index.js';

const CONFIDENCE = { policy: 0.95, repeated: 0.88, echoed: 0.82 };
/** The less a statement recurs, the more it must read as a rule. The same words in two pull requests are one. */
const LEAST_GENERALITY = { echoed: 0.3, shown: 0.35 };
const LEAST_GENERALITY_ALONE = { projectCode: 0.35, project: 0.5, unsaid: 0.65 };
const REPEATS_IN_ONE_PULL = 3;
const ECHOES_SOUGHT = 12;
const TWIN_SIMILARITY = 0.5;

/** A request that the catalogue knows is better said in the catalogue's words, unless it adds to them. */
function isStockPhrase({ statement: { force, substance, text }, witness }: Quote, mostSubstance: number): boolean {
  if (force === 'policy' || substance > mostSubstance || text.includes('`')) return false;
  return matchThemes([text], witness.thread.path).length > 0;
}

/** Instructions that reviewers gave in the same words in two or more pull requests. */
export function proposeRepeatedStatements(pool: Pool, findAlike: ChoiceFinder): Proposal[] {
  return [...groupBy(quotesIn(pool), (quote) => [quote.statement.key]).values()].flatMap((all) => {
    if (all.length < 2) return [];
    const quotes = all.filter(({ witness }) => pool.has(witness));
    const ranked = rankQuotes(quotes);
    const best = ranked.find(({ statement }) => statement.reason) ?? ranked[0];
    if (!best || countPulls(quotes.map(({ witness }) => witness)) < 2 || isStockPhrase(best, 2)) return [];
    const isPolicy = quotes.some(({ statement }) => statement.force === 'policy');
    const proposal = proposeQuote(best, isPolicy ? CONFIDENCE.policy : CONFIDENCE.repeated, quotes, pool);
    // At once, or another wording of the same choice would become its twin.
    gatherChoices([proposal], pool, findAlike);
    return proposal;
  });
}

/**
 * Adds the requests that say a rule in other words to that rule, then makes rules of the statements that such requests
 * echo in another pull request.
 */
export function proposeEchoedStatements(pool: Pool, repeated: readonly Proposal[], threshold: number): Proposal[] {
  const requests = [...pool].flatMap((witness) => witness.lesson.requests.map((text) => ({ witness, text })));
  const index = createTextIndex(requests.map(({ text }) => text));
  const findEchoes = (rule: string, agree: typeof echoes, source?: Witness): Witness[] =>
    index
      .nearest(rule, ECHOES_SOUGHT)
      .filter(({ similarity }) => similarity >= threshold)
      .flatMap(({ index }) => requests[index] ?? [])
      .filter(({ witness, text }) => witness !== source && pool.has(witness) && agree(text, rule))
      .map(({ witness }) => witness);
  for (const proposal of repeated) {
    // A settled rule also takes the requests that say only part of it.
    const witnesses = findEchoes(proposal.text, (a, b) => echoes(a, b) || echoes(b, a));
    for (const witness of witnesses) enlist(proposal, witness, pool);
  }

  const anchors = quotesIn(pool).filter(
    (quote) =>
      (quote.statement.generality >= LEAST_GENERALITY.echoed || quote.statement.reach === 'project') &&
      !isStockPhrase(quote, 4),
  );
  return rankQuotes(anchors).flatMap((quote) => {
    const witnesses = pool.has(quote.witness)
      ? [quote.witness, ...findEchoes(quote.statement.text, echoes, quote.witness)]
      : [];
    if (countPulls(witnesses) < 2) return [];
    const proposal = proposeQuote(quote, CONFIDENCE.echoed, [quote], pool);
    for (const witness of witnesses) enlist(proposal, witness, pool);
    return proposal;
  });
}

function hasStanding({ witness: { thread }, statement }: Quote): boolean {
  return (
    thread.prState !== 'closed' &&
    thread.comments.some(({ id, role }) => id === statement.comment && role === 'reviewer')
  );
}

/** Said in one pull request, an instruction is written only when it clearly reads as a rule. */
export function proposeLoneStatements(pool: Pool, others: readonly Proposal[], pullsNeeded: number): Proposal[] {
  // The longer a history, the likelier it is that a real convention would have come up again.
  const readsAsRule = ({ generality, reach, text }: Statement): boolean => {
    if (reach === 'diff') return false;
    // A policy that asks for code by name is what a newcomer is least likely to know.
    const kind = reach === 'project' && stanceOf(text).wanted.length > 0 ? 'projectCode' : reach;
    return generality >= Math.min(0.9, (LEAST_GENERALITY_ALONE[kind] * pullsNeeded) / FEWEST_PULLS_NEEDED);
  };
  const namesOf = (text: string): string[] => Object.values(stanceOf(text)).flat().filter(isDistinctive);
  const covered = new Set(others.flatMap(({ text }) => namesOf(text)));
  const written = others.filter(({ confidence }) => confidence > NEAR_MISS).map(({ text }) => text);
  const index = createTextIndex(written);
  const pickOf = (text: string): string => readChoice(text)?.wanted.join(' ') ?? '';
  const picks = new Set(written.map(pickOf).filter(Boolean));
  const isTwin = (text: string): boolean =>
    picks.has(pickOf(text)) || (index.nearest(text, 1)[0]?.similarity ?? 0) >= TWIN_SIMILARITY;
  const likely = rankQuotes(quotesIn(pool).filter(({ statement }) => statement.generality >= LEAST_GENERALITY.shown));
  return [...groupBy(likely, (quote) => [`${quote.witness.thread.pr} ${quote.statement.key}`]).values()].flatMap(
    (all) => {
      const quotes = all.filter(({ witness }) => pool.has(witness));
      const [best] = quotes;
      const names = namesOf(best?.statement.text ?? '');
      // One voice adds nothing about code that a better-supported rule is about, and may contradict it.
      if (!best || (names.length > 0 && names.every((name) => covered.has(name)))) return [];
      const { text, reach } = best.statement;
      const isInsisted = quotes.length >= REPEATS_IN_ONE_PULL && (forbids(text) || reach !== 'diff');
      const isRule = (readsAsRule(best.statement) || isInsisted) && !isTwin(text);
      return proposeQuote(best, isRule && hasStanding(best) ? CONFIDENCE.policy : NEAR_MISS, quotes, pool);
    },
  );
}
