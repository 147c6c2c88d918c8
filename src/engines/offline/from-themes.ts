import { keywords } from '../../rulebook/wording.js';
import { countPulls, enlist, groupBy, NEAR_MISS, type Pool, type Proposal, propose } from './proposal.js';
import { matchThemes, themeOf, wordTheme } from './themes/index.js';

/** Below what a reviewer's own words get: when `max_rules` cuts, the project's own rules stay. */
const CONFIDENCE = { particular: 0.77, commonplace: 0.69 };
const COMMONPLACE_PULLS = 3;

/** Whether a reviewer's rule says what the theme says, and not something narrower. */
function covers(proposal: Proposal, text: string): boolean {
  const path = [...proposal.support.keys()][0]?.thread.path ?? '';
  if (!matchThemes([{ plain: proposal.text }], path).some((match) => wordTheme(match) === text)) return false;
  const [ours, theirs] = [[...keywords(proposal.text)], keywords(text)];
  return 2 * ours.filter((word) => theirs.has(word)).length >= ours.length;
}

/** Requests from the catalogue that recur. One that a reviewer has already put into words supports that rule. */
export function proposeThemes(pool: Pool, stated: readonly Proposal[]): Proposal[] {
  const groups = [...groupBy(pool, ({ lesson }) => lesson.themes.map(wordTheme))].map(([text, all]) => {
    const match = all[0]?.lesson.themes.find((theme) => wordTheme(theme) === text);
    return { text, all, theme: match && themeOf(match.name) };
  });
  groups.sort((a, b) => Number(a.theme?.commonplace ?? false) - Number(b.theme?.commonplace ?? false));
  const coverable = stated.filter(({ source }) => source === 'stated');

  return groups.flatMap(({ text, all, theme }) => {
    const witnesses = all.filter((witness) => pool.has(witness));
    const words = keywords(text);
    const own = coverable.find(
      (proposal) => [...keywords(proposal.text)].some((word) => words.has(word)) && covers(proposal, text),
    );
    if (own) for (const witness of witnesses) enlist(own, witness, pool);
    const pulls = countPulls(witnesses);
    if (own || !theme || pulls < 2) return [];
    const confidence = !theme.commonplace
      ? CONFIDENCE.particular
      : pulls >= COMMONPLACE_PULLS
        ? CONFIDENCE.commonplace
        : NEAR_MISS;
    return propose({ text, source: 'theme', category: theme.category, confidence }, witnesses, pool);
  });
}
