import type { Swap } from './edits.js';
import { chooseQuote, quotesIn } from './from-statements.js';
import { isDistinctive, type Mention, nameOf, stanceOf } from './names.js';
import { countPulls, enlist, groupBy, type Pool, type Proposal, propose, type Witness } from './proposal.js';

const CONFIDENCE = { quoted: 0.85, edited: 0.82, term: 0.78, inferred: 0.78 };
const LEAST_GENERALITY = 0.2;
const ASSERTION = /^(?:[A-Z]+_)*(?:D?CHECK|ASSERT|VERIFY|ENSURE|INVARIANT)$|^\w*[aA]ssert$|^Preconditions\./;
const FILE_NAME = /\/|\.(?:[a-z]{1,2}|md|json|ya?ml|toml|lock|[jt]sx|[ch]pp|txt|env)$/;
/** Swapping these changes what code does, so it mends one bug and teaches nothing. */
const OPERATOR = /^(?:[<>]=?|[!=]=|&&|\|\||[-+*/%&|!=]|[-+]{2}|[-+*/]=)$/;

function swapKey({ from, to }: Swap): string {
  return `${from.replaceAll(' ', '')} ${to.replaceAll(' ', '')}`;
}

function isConvention({ from, to }: Swap): boolean {
  const isLocal = (code: string): boolean => /^(?:[a-z]\d*|v?\d[\w.]*|[a-z]\w{0,3}\d)$/.test(code);
  return !(OPERATOR.test(from) && OPERATOR.test(to)) && !isLocal(to);
}

function wordSwap({ from, to }: Swap): string {
  return `Use \`${to}\` instead of \`${from}\``;
}

/** Every way in which a thread puts one piece of code in place of another. */
function swapsOf({ lesson }: Witness): Swap[] {
  const spoken = lesson.mentions.flatMap(({ code, insteadOf, implied }) =>
    insteadOf && !implied ? { from: insteadOf, to: code } : [],
  );
  return [...lesson.swaps, ...spoken].filter(isConvention);
}

function proposeRecurring(
  pool: Pool,
  pairsOf: (witness: Witness) => Swap[],
  words: (swap: Swap) => Omit<Proposal, 'support'>,
): Proposal[] {
  const groups = [...groupBy(pool, (witness) => pairsOf(witness).map(swapKey))];
  return groups.flatMap(([key, all]) => {
    const witnesses = all.filter((witness) => pool.has(witness));
    const swap = witnesses[0] && pairsOf(witnesses[0]).find((pair) => swapKey(pair) === key);
    return swap && countPulls(witnesses) >= 2 ? propose(words(swap), witnesses, pool) : [];
  });
}

/** The same edit, made in two or more pull requests. */
export function proposeSwaps(pool: Pool): Proposal[] {
  return proposeRecurring(pool, swapsOf, (swap) => ({
    text: wordSwap(swap),
    source: 'edited',
    confidence: CONFIDENCE.edited,
  }));
}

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

function askedNames({ lesson }: Witness): string[] {
  return [
    ...lesson.mentions.filter(({ stance }) => stance !== 'avoid').map(({ name }) => name),
    ...lesson.swaps.map(({ to }) => nameOf(to)),
    ...lesson.added,
  ];
}

function mentionOf({ lesson }: Witness, name: string): Mention | undefined {
  return lesson.mentions.find((mention) => mention.name === name);
}

function asksAlike(witness: Witness, name: string, unwanted: readonly string[]): boolean {
  const mention = mentionOf(witness, name);
  const replaced = mention?.insteadOf ?? witness.lesson.swaps.find(({ to }) => nameOf(to) === name)?.from;
  if (mention?.stance === 'avoid') return false;
  if (unwanted.length === 0) return isDistinctive(name) && (mention !== undefined || replaced !== undefined);
  if (replaced) return unwanted.includes(nameOf(replaced));
  const lines = witness.thread.commentedLines.join('\n');
  return mention !== undefined && unwanted.some((other) => lines.includes(other));
}

/** Adds the terse comments and bare suggestions that ask for the code that a rule names. */
export function gatherMentions(proposals: readonly Proposal[], pool: Pool): void {
  const asking = groupBy(pool, askedNames);
  const warning = groupBy(pool, ({ lesson }) =>
    lesson.mentions.filter(({ stance }) => stance === 'avoid').map(({ name }) => name),
  );
  for (const proposal of proposals) {
    const { wanted, unwanted } = stanceOf(proposal.text);
    const isAboutUse = /^(?:Always )?(?:use|prefer|call) |; use /i.test(proposal.text);
    for (const name of isAboutUse ? wanted : []) {
      for (const witness of asking.get(name) ?? [])
        if (asksAlike(witness, name, unwanted)) enlist(proposal, witness, pool);
    }
    if (wanted.length > 0 && !isAboutUse) continue;
    for (const witness of unwanted.flatMap((name) => warning.get(name) ?? [])) enlist(proposal, witness, pool);
  }
}

/** Words for a name that reviewers keep asking for without ever saying it in a sentence worth quoting. */
function inferWords(name: string, witnesses: readonly Witness[]): string | undefined {
  const mentions = witnesses.flatMap((witness) => mentionOf(witness, name) ?? []);
  if (ASSERTION.test(name)) {
    const inTests = witnesses.every(({ thread }) => /test|bench|spec/i.test(thread.path));
    return inTests ? `Check results in tests with \`${name}\`` : `Assert preconditions and invariants with \`${name}\``;
  }
  const uses = witnesses.filter((witness) => mentionOf(witness, name)?.stance !== 'add');
  if (countPulls(uses) < 2 || FILE_NAME.test(name)) return undefined;
  const replaced = groupBy(witnesses, (witness) => [mentionOf(witness, name)?.insteadOf ?? []].flat().map(nameOf));
  const [from, agreeing = []] = [...replaced].sort((a, b) => b[1].length - a[1].length)[0] ?? [];
  if (from && countPulls(agreeing) >= 2) {
    const isStated = mentions.some(({ insteadOf, implied }) => insteadOf && !implied);
    return isStated ? wordSwap({ from, to: name }) : `Prefer \`${name}\` to \`${from}\` where it applies`;
  }
  return `Use the existing \`${name}\` rather than a hand-written equivalent`;
}

/** Code that reviewers ask for by name in two or more pull requests, each in words of their own. */
export function proposeNames(pool: Pool): Proposal[] {
  const groups = [...groupBy(pool, askedNames)].filter(([name, all]) => all.length > 1 && isDistinctive(name));
  return groups.flatMap(([name, all]) => {
    const free = all.filter((witness) => pool.has(witness));
    const spoken = free.filter((witness) => mentionOf(witness, name));
    const witnesses = free.filter((witness) => asksAlike(witness, name, []) || ASSERTION.test(name));
    if (spoken.length === 0 || countPulls(witnesses) < 2) return [];

    const quotes = quotesIn(spoken).filter(({ statement }) => stanceOf(statement.text).wanted.includes(name));
    const best = chooseQuote(quotes)?.statement;
    if (best && best.generality >= LEAST_GENERALITY) {
      return propose(
        { text: best.text, reason: best.reason, source: 'stated', confidence: CONFIDENCE.quoted },
        witnesses,
        pool,
      );
    }
    const text = countPulls(spoken) >= 2 && inferWords(name, witnesses);
    return text ? propose({ text, source: 'inferred', confidence: CONFIDENCE.inferred }, witnesses, pool) : [];
  });
}
