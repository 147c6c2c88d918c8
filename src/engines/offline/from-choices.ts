import { groupBy } from '../../group-by.js';
import { type Choice, choosesAlike, readChoice } from './choice.js';
import { wordSwap } from './from-edits.js';
import { countPulls, enlist, type Pool, type Proposal, propose, type Witness } from './proposal.js';
import { proposeQuote, type Quote, quotesIn, rankQuotes } from './quotes.js';

/** The threads, not yet used, that make the same choice as a rule. */
export type ChoiceFinder = (rule: string) => Witness[];

const CONFIDENCE = { stated: 0.84, edited: 0.8 };
const NAME = /^[A-Za-z_][\w.:]{2,}$/;
const LEAST_GENERALITY = 0.2;
/** A term in more threads than this says little, and searching by it would grow with the history. */
const MOST_THREADS_PER_TERM = 100;

function keysOf({ wanted, unwanted }: Choice): string[] {
  return [...wanted.map((term) => `+${term}`), ...unwanted.map((term) => `-${term}`)];
}

export function createChoiceFinder(pool: Pool): ChoiceFinder {
  const index = groupBy(pool, ({ lesson }) => lesson.choices.flatMap(keysOf));
  return (rule) => {
    const choice = readChoice(rule);
    if (!choice) return [];
    const lists = keysOf(choice).map((key) => index.get(key) ?? []);
    return [...new Set(lists.filter(({ length }) => length <= MOST_THREADS_PER_TERM).flat())].filter(
      (witness) =>
        pool.has(witness) &&
        witness.lesson.choices.some((other) => choosesAlike(choice, other, witness.thread.commentedLines.join('\n'))),
    );
  };
}

export function gatherChoices(proposals: readonly Proposal[], pool: Pool, findAlike: ChoiceFinder): void {
  for (const proposal of proposals) for (const witness of findAlike(proposal.text)) enlist(proposal, witness, pool);
}

function namesBothSides({ statement }: Quote): boolean {
  const choice = readChoice(statement.text);
  return choice !== undefined && choice.wanted.length > 0 && choice.unwanted.length > 0;
}

/** One choice, made in several pull requests and put differently each time. A wording with both sides says most. */
export function proposeChoices(pool: Pool, findAlike: ChoiceFinder): Proposal[] {
  const ranked = rankQuotes(quotesIn(pool).filter(({ statement }) => statement.generality >= LEAST_GENERALITY));
  return [...new Set([...ranked.filter(namesBothSides), ...ranked])].flatMap((quote) => {
    const witnesses = pool.has(quote.witness) ? [quote.witness, ...findAlike(quote.statement.text)] : [];
    if (countPulls(witnesses) < 2) return [];
    const proposal = proposeQuote(quote, CONFIDENCE.stated, [quote], pool);
    for (const witness of witnesses) enlist(proposal, witness, pool);
    return proposal;
  });
}

/** An edit in one pull request, and a request in another that names only the new code on a line that has the old. */
export function proposeSecondedSwaps(pool: Pool, findAlike: ChoiceFinder): Proposal[] {
  return [...pool].flatMap((witness) => {
    const swap = witness.lesson.swaps.find(({ from, to }) => NAME.test(from) && NAME.test(to));
    if (!swap || !pool.has(witness)) return [];
    const text = wordSwap(swap);
    const seconding = findAlike(text).filter(
      ({ lesson, thread }) =>
        lesson.swaps.length === 0 && thread.commentedLines.some((line) => line.includes(swap.from)),
    );
    const witnesses = [witness, ...seconding];
    return countPulls(witnesses) < 2
      ? []
      : propose({ text, source: 'edited', confidence: CONFIDENCE.edited }, witnesses, pool);
  });
}
