import { createTextIndex } from '../similarity.js';
import { echoes, forbids } from './agreement.js';
import { isDistinctive, stanceOf } from './names.js';
import {
  countPulls,
  enlist,
  FEWEST_PULLS_NEEDED,
  groupBy,
  NEAR_MISS,
  type Pool,
  type Proposal,
  propose,
  type Witness,
} from './proposal.js';
import type { Statement } from './statement.js';
import { matchThemes } from './themes/index.js';

interface Quote {
  witness: Witness;
  statement: Statement;
}

const CONFIDENCE = { policy: 0.95, repeated: 0.88, echoed: 0.82 };
/** The less a statement recurs, the more it must read as a rule. The same words in two pull requests are one. */
const LEAST_GENERALITY = { echoed: 0.3, shown: 0.35 };
const LEAST_GENERALITY_ALONE = { project: 0.5, unsaid: 0.65 };
const REPEATS_IN_ONE_PULL = 3;
const ECHOES_SOUGHT = 12;

export function quotesIn(witnesses: Iterable<Witness>): Quote[] {
  return [...witnesses].flatMap((witness) => witness.lesson.statements.map((statement) => ({ witness, statement })));
}

/** "Add a comment" and "Use `x`" recur, but say too little. */
function saysEnough({ text, substance, force }: Statement): boolean {
  return substance >= 2 || forbids(text) || (force === 'policy' && /^(?:Always|Prefer) /.test(text));
}

/** The most rule-like wordings first; of equals the oldest, so that the choice stays put as history grows. */
export function rankQuotes(quotes: readonly Quote[]): Quote[] {
  const merit = ({ statement }: Quote): number => statement.generality + (statement.reason ? 0.05 : 0);
  return quotes.filter(({ statement }) => saysEnough(statement)).sort((a, b) => merit(b) - merit(a));
}

/** A request that the catalogue knows is better said in the catalogue's words, unless it adds to them. */
function isStockPhrase({ statement: { force, substance, text }, witness }: Quote, mostSubstance: number): boolean {
  if (force === 'policy' || substance > mostSubstance || text.includes('`')) return false;
  return matchThemes([text], witness.thread.path).length > 0;
}

function proposeQuote({ statement }: Quote, confidence: number, quotes: readonly Quote[], pool: Pool): Proposal {
  const proposal = propose({ text: statement.text, reason: statement.reason, source: 'stated', confidence }, [], pool);
  for (const quote of quotes) enlist(proposal, quote.witness, pool, quote.statement.comment);
  return proposal;
}

/** Instructions that reviewers gave in the same words in two or more pull requests. */
export function proposeRepeatedStatements(pool: Pool): Proposal[] {
  return [...groupBy(quotesIn(pool), (quote) => [quote.statement.key]).values()].flatMap((all) => {
    const quotes = all.filter(({ witness }) => pool.has(witness));
    const ranked = rankQuotes(quotes);
    const best = ranked.find(({ statement }) => statement.reason) ?? ranked[0];
    if (!best || countPulls(quotes.map(({ witness }) => witness)) < 2 || isStockPhrase(best, 2)) return [];
    const isPolicy = quotes.some(({ statement }) => statement.force === 'policy');
    return proposeQuote(best, isPolicy ? CONFIDENCE.policy : CONFIDENCE.repeated, quotes, pool);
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
    (quote) => quote.statement.generality >= LEAST_GENERALITY.echoed && !isStockPhrase(quote, 4),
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
  const readsAsRule = ({ generality, reach }: Statement): boolean =>
    reach !== 'diff' &&
    generality >= Math.min(0.9, (LEAST_GENERALITY_ALONE[reach] * pullsNeeded) / FEWEST_PULLS_NEEDED);
  const namesOf = (text: string): string[] => Object.values(stanceOf(text)).flat().filter(isDistinctive);
  const covered = new Set(others.flatMap(({ text }) => namesOf(text)));
  const likely = rankQuotes(quotesIn(pool).filter(({ statement }) => statement.generality >= LEAST_GENERALITY.shown));
  return [...groupBy(likely, (quote) => [`${quote.witness.thread.pr} ${quote.statement.key}`]).values()].flatMap(
    (all) => {
      const quotes = all.filter(({ witness }) => pool.has(witness));
      const [best] = quotes;
      const names = namesOf(best?.statement.text ?? '');
      // One voice adds nothing about code that a better-supported rule is about, and may contradict it.
      if (!best || (names.length > 0 && names.every((name) => covered.has(name)))) return [];
      const isRule =
        readsAsRule(best.statement) || (quotes.length >= REPEATS_IN_ONE_PULL && forbids(best.statement.text));
      return proposeQuote(best, isRule && hasStanding(best) ? CONFIDENCE.policy : NEAR_MISS, quotes, pool);
    },
  );
}
