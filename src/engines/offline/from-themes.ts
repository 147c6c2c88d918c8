import { groupBy } from '../../group-by.js';
import { keywords } from '../../rulebook/wording.js';
import { isDistinctive, isFileName } from './names.js';
import {
  countPulls,
  enlist,
  FEWEST_PULLS_NEEDED,
  NEAR_MISS,
  type Pool,
  type Proposal,
  propose,
  type Witness,
} from './proposal.js';
import { matchThemes, type ThemeMatch, themeOf, wordTheme } from './themes/index.js';
import type { Theme } from './themes/theme.js';

/** Below what a reviewer's own words get: when `max_rules` cuts, the project's own rules stay. */
const CONFIDENCE = { choice: 0.78, usual: 0.77, commonplace: 0.7 };
const ASIDE_WEIGHT = 0.75;
const MOST_EXAMPLES = 2;

function matchIn({ lesson }: Witness, text: string): ThemeMatch | undefined {
  return lesson.themes.find((theme) => wordTheme(theme) === text);
}

/** Pull requests, of which those that raise the theme only in passing count for less, and for nothing alone. */
function weigh(witnesses: readonly Witness[], text: string): number {
  const clear = countPulls(witnesses.filter((witness) => !matchIn(witness, text)?.aside));
  return clear && clear + ASIDE_WEIGHT * (countPulls(witnesses) - clear);
}

/** A reviewer's rule stands in for a theme when it says the same, and not something narrower. */
function findCovered(stated: readonly Proposal[]): Map<string, Proposal> {
  const covered = new Map<string, Proposal>();
  for (const proposal of stated.filter(({ source }) => source === 'stated')) {
    const [witness] = proposal.support.keys();
    const words = [...keywords(proposal.text)];
    for (const text of matchThemes([proposal.text], witness?.thread.path ?? '').map(wordTheme)) {
      const shared = words.filter((word) => keywords(text).has(word));
      if (2 * shared.length >= words.length && !covered.has(text)) covered.set(text, proposal);
    }
  }
  return covered;
}

/** The oldest come first, so that the words stay put as history grows. */
function nameHelpers(witnesses: readonly Witness[]): string {
  // "We already have `a` in ..." may name a place for the code. Only a thread that asks to use something names a helper.
  const asked = witnesses
    .filter(({ lesson }) => lesson.choices.some(({ wanted }) => wanted.length > 0))
    .flatMap(({ lesson }) => lesson.mentions.filter(({ stance }) => stance === 'use'));
  const names = [...new Set(asked.map(({ name }) => name))].filter((name) => isDistinctive(name) && !isFileName(name));
  const examples = names.slice(0, MOST_EXAMPLES).map((name) => `\`${name}\``);
  return examples.length > 0 ? `, such as ${examples.join(' and ')},` : '';
}

/** Requests from the catalogue that recur. One that a reviewer has already put into words supports that rule. */
export function proposeThemes(pool: Pool, stated: readonly Proposal[], leastWeight: number): Proposal[] {
  const covered = findCovered(stated);
  const groups = [...groupBy(pool, ({ lesson }) => lesson.themes.map(wordTheme))].flatMap(([text, all]) => {
    const match = all[0] && matchIn(all[0], text);
    return match ? { text, all, match, theme: themeOf(match.name) } : [];
  });
  const confidenceOf = ({ reach }: Theme): number => CONFIDENCE[reach ?? 'usual'];
  groups.sort((a, b) => confidenceOf(b.theme) - confidenceOf(a.theme));
  const needed = {
    choice: Math.max(FEWEST_PULLS_NEEDED, leastWeight - 1),
    usual: leastWeight,
    commonplace: (4 * leastWeight) / 3,
  };

  return groups.flatMap(({ text, all, match, theme }) => {
    const witnesses = all.filter((witness) => pool.has(witness));
    const own = covered.get(text);
    if (own) for (const witness of witnesses) enlist(own, witness, pool);
    if (own || countPulls(witnesses) < 2) return [];
    const isEnough = weigh(witnesses, text) >= needed[theme.reach ?? 'usual'];
    const words = {
      text: match.name === 'existingHelper' ? wordTheme({ ...match, detail: nameHelpers(witnesses) }) : text,
      category: theme.category,
      confidence: isEnough ? confidenceOf(theme) : NEAR_MISS,
      question: theme.question,
    };
    return propose({ ...words, source: 'theme' }, witnesses, pool);
  });
}
