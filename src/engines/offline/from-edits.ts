import { groupBy } from '../../group-by.js';
import type { Swap } from './edits.js';
import { countPulls, type Pool, type Proposal, propose, type Witness } from './proposal.js';

const CONFIDENCE = { code: 0.82, term: 0.78 };
/** Swapping two of these changes what code does, so it mends one bug and teaches nothing. */
const OPERATOR = /^(?:[<>]=?|[!=]=|&&|\|\||[-+*/%&|!=]|[-+]{2}|[-+*/]=)$/;
const THROWAWAY_NAME = /^(?:[a-z]\d*|v?\d[\w.]*)$/;

function keyOf({ from, to }: Swap): string {
  return [from, to].map((code) => code.replace(/ |\(\)$/g, '')).join(' ');
}

export function wordSwap({ from, to }: Swap): string {
  return `Use \`${to}\` instead of \`${from}\``;
}

/** Every way in which a thread puts one piece of code in place of another. */
export function swapsOf({ lesson }: Witness): Swap[] {
  const spoken = lesson.mentions.flatMap(({ code, insteadOf, implied }) =>
    insteadOf && !implied ? { from: insteadOf, to: code } : [],
  );
  return [...lesson.swaps, ...spoken].filter(
    ({ from, to }) => !(OPERATOR.test(from) && OPERATOR.test(to)) && !THROWAWAY_NAME.test(to),
  );
}

function proposeRecurring(
  pool: Pool,
  pairsOf: (witness: Witness) => Swap[],
  describe: (swap: Swap) => Omit<Proposal, 'support'>,
): Proposal[] {
  return [...groupBy(pool, (witness) => pairsOf(witness).map(keyOf))].flatMap(([key, all]) => {
    const witnesses = all.filter((witness) => pool.has(witness));
    const swap = witnesses[0] && pairsOf(witnesses[0]).find((pair) => keyOf(pair) === key);
    return swap && countPulls(witnesses) >= 2 ? propose(describe(swap), witnesses, pool) : [];
  });
}

/** The same change to code, asked for in two or more pull requests. */
export function proposeSwaps(pool: Pool): Proposal[] {
  return proposeRecurring(pool, swapsOf, (swap) => ({
    text: wordSwap(swap),
    source: 'edited',
    confidence: CONFIDENCE.code,
  }));
}

/** The same change to a word in comments or docs. */
export function proposeTerms(pool: Pool): Proposal[] {
  return proposeRecurring(
    pool,
    ({ lesson }) => (lesson.term ? [lesson.term] : []),
    ({ from, to }) => ({
      text: `Write "${to}" instead of "${from}" in comments and docs`,
      source: 'edited',
      category: 'documentation',
      confidence: CONFIDENCE.term,
    }),
  );
}
