import { forbids } from './agreement.js';
import { enlist, type Pool, type Proposal, propose, type Witness } from './proposal.js';
import type { Statement } from './statement.js';

export interface Quote {
  witness: Witness;
  statement: Statement;
}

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

export function proposeQuote({ statement }: Quote, confidence: number, quotes: readonly Quote[], pool: Pool): Proposal {
  const proposal = propose({ text: statement.text, reason: statement.reason, source: 'stated', confidence }, [], pool);
  for (const quote of quotes) enlist(proposal, quote.witness, pool, quote.statement.comment);
  return proposal;
}
