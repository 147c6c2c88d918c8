import { groupBy } from '../../group-by.js';
import { isTestPath } from './category.js';
import { wordSwap } from './from-edits.js';
import type { Mention } from './mentions.js';
import { isDistinctive, isFileName, nameOf, stanceOf } from './names.js';
import { countPulls, enlist, type Pool, type Proposal, propose, type Witness } from './proposal.js';
import { quotesIn, rankQuotes } from './quotes.js';

interface Wording {
  text: string;
  reason?: string;
  witnesses: readonly Witness[];
}

const CONFIDENCE = { stated: 0.85, inferred: 0.78 };
const LEAST_GENERALITY = 0.2;
const ASSERTION = /^(?:[A-Z]+_)*(?:D?CHECK|ASSERT|VERIFY|ENSURE|INVARIANT)$|^\w*[aA]ssert$|^Preconditions\./;
/** The catalogue has better words for these. */
const CASE_STYLE = /^(?:snake|camel|pascal|kebab)_?case$/i;
const WELL_KNOWN_FILE = /change|readme|news/i;

function askedNames({ lesson }: Witness): string[] {
  const spoken = lesson.mentions.filter(({ stance }) => stance !== 'avoid').map(({ name }) => name);
  return [...spoken, ...lesson.swaps.map(({ to }) => nameOf(to)), ...lesson.added];
}

function mentionOf({ lesson }: Witness, name: string): Mention | undefined {
  return lesson.mentions.find((mention) => mention.name === name);
}

function replacedBy(witness: Witness, name: string): string | undefined {
  const code = mentionOf(witness, name)?.insteadOf ?? witness.lesson.swaps.find(({ to }) => nameOf(to) === name)?.from;
  return code && nameOf(code);
}

/** Whether a thread asks for `name`, and in place of the same code where the rule names some. */
function asksAlike(witness: Witness, name: string, unwanted: readonly string[]): boolean {
  const mention = mentionOf(witness, name);
  const replaced = replacedBy(witness, name);
  if (mention?.stance === 'avoid') return false;
  if (unwanted.length === 0) return isDistinctive(name) && (mention !== undefined || replaced !== undefined);
  if (replaced) return unwanted.includes(replaced);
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
    if (!/^(?:always |never |do not )?(?:use|prefer|call|avoid) /i.test(proposal.text)) continue;
    const { wanted, unwanted } = stanceOf(proposal.text);
    const agreeing = [
      ...wanted.flatMap((name) => asking.get(name)?.filter((witness) => asksAlike(witness, name, unwanted)) ?? []),
      ...unwanted.flatMap((name) => warning.get(name)?.filter((witness) => askedNames(witness).length === 0) ?? []),
    ];
    for (const witness of agreeing) enlist(proposal, witness, pool);
  }
}

function wordAssertion(name: string, witnesses: readonly Witness[]): Wording {
  const inTests = witnesses.filter(({ thread }) => isTestPath(thread.path));
  return 2 * countPulls(inTests) > countPulls(witnesses)
    ? { text: `Check results in tests with \`${name}\``, witnesses: inTests }
    : {
        text: `Assert preconditions and invariants with \`${name}\``,
        witnesses: witnesses.filter((witness) => !inTests.includes(witness)),
      };
}

function wordReplacement(name: string, witnesses: readonly Witness[]): Wording | undefined {
  const byReplaced = groupBy(witnesses, (witness) => [replacedBy(witness, name) ?? []].flat());
  const [from, agreeing = []] = [...byReplaced].sort((a, b) => countPulls(b[1]) - countPulls(a[1]))[0] ?? [];
  if (!from || countPulls(agreeing) < 2) return undefined;
  const isSpelledOut = agreeing.some((witness) => !mentionOf(witness, name)?.implied);
  return {
    text: isSpelledOut ? wordSwap({ from, to: name }) : `Prefer \`${name}\` over \`${from}\` where it applies`,
    witnesses: witnesses.filter((witness) => asksAlike(witness, name, [from])),
  };
}

function wordFile(name: string, witnesses: readonly Witness[]): Wording | undefined {
  const [updates = [], searches = []] = ['update', 'search'].map((stance) =>
    witnesses.filter((witness) => mentionOf(witness, name)?.stance === stance),
  );
  if (countPulls(searches) > countPulls(updates))
    return { text: `Look in \`${name}\` for an existing helper before writing one`, witnesses: searches };
  return WELL_KNOWN_FILE.test(name)
    ? undefined
    : { text: `Check whether a change needs a matching update in \`${name}\``, witnesses: updates };
}

/** Words for a name that reviewers keep asking for without ever saying it in a sentence worth quoting. */
function inferWording(name: string, witnesses: readonly Witness[]): Wording | undefined {
  const stanceIn = (witness: Witness): string => mentionOf(witness, name)?.stance ?? 'use';
  if (isFileName(name) || name.includes('/')) return wordFile(name, witnesses);
  if (ASSERTION.test(name)) return wordAssertion(name, witnesses);
  const uses = witnesses.filter((witness) => stanceIn(witness) === 'use');
  // A type is a choice among others, which only a reviewer can explain; a helper or constant speaks for itself.
  const isType =
    /^(?:\w+::|[A-Z][a-z]\w*$)|_t$/.test(name) && !uses.some((witness) => mentionOf(witness, name)?.code.endsWith(')'));
  const replacement = wordReplacement(name, uses);
  if (replacement || isType) return replacement;
  const unlike = uses.filter((witness) => !/^[A-Za-z_][\w.:]*$/.test(mentionOf(witness, name)?.insteadOf ?? ''));
  return { text: `Use the existing \`${name}\` rather than a hand-written equivalent`, witnesses: unlike };
}

/** The best that a reviewer said about a name, with the threads that agree. */
function quoteWording(name: string, witnesses: readonly Witness[]): Wording | undefined {
  const spoken = witnesses.filter((witness) => (mentionOf(witness, name)?.stance ?? 'search') !== 'search');
  const best = rankQuotes(quotesIn(spoken))
    .map(({ statement }) => statement)
    .find(({ text, generality }) => generality >= LEAST_GENERALITY && stanceOf(text).wanted.includes(name));
  if (!best) return undefined;
  const { unwanted } = stanceOf(best.text);
  const agreeing = witnesses.filter((witness) => asksAlike(witness, name, unwanted));
  return countPulls(agreeing) >= 2 ? { text: best.text, reason: best.reason, witnesses: agreeing } : undefined;
}

/** Code that reviewers ask for by name in several pull requests, each in words of their own. */
export function proposeNames(pool: Pool, leastPulls: number): Proposal[] {
  const groups = [...groupBy(pool, askedNames)].filter(
    ([name, all]) => all.length > 1 && isDistinctive(name) && !CASE_STYLE.test(name),
  );
  groups.sort((a, b) => b[1].length - a[1].length);
  // A template cannot tell two assertion macros apart, so it goes to the one most asked for.
  const assertionTemplates = new Set<string>();

  return groups.flatMap(([name, all]) => {
    const witnesses = all.filter(
      (witness) => pool.has(witness) && (ASSERTION.test(name) || asksAlike(witness, name, [])),
    );
    if (!witnesses.some((witness) => mentionOf(witness, name))) return [];
    const quoted = quoteWording(name, witnesses);
    const wording = quoted ?? inferWording(name, witnesses);
    if (!wording || (!quoted && countPulls(wording.witnesses) < leastPulls)) return [];

    const template = wording.text.replace(name, '');
    if (assertionTemplates.has(template)) return [];
    if (ASSERTION.test(name)) assertionTemplates.add(template);
    const source = quoted ? 'stated' : 'inferred';
    return propose(
      { text: wording.text, reason: wording.reason, source, confidence: CONFIDENCE[source] },
      wording.witnesses,
      pool,
    );
  });
}
