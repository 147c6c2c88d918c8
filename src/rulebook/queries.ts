import { isGlob, isWithin } from '../workspace/paths.js';
import type { RuleInForce } from './rule.js';
import { keywords } from './wording.js';

function specificity(rule: RuleInForce): number {
  const fixedPart = (rule.scope ?? rule.location).split('/').filter((part) => part !== '.' && !isGlob(part));
  return fixedPart.length + (rule.scope ? 0.5 : 0);
}

/** The rules that apply to any of these repository paths, most specific first. The top file is in the folder `top`. */
export async function rulesForPaths(
  rules: readonly RuleInForce[],
  paths: readonly string[],
  top: string = '.',
): Promise<RuleInForce[]> {
  const picomatch = rules.some(({ scope }) => scope && isGlob(scope)) ? (await import('picomatch')).default : undefined;
  const applies = ({ scope, location }: RuleInForce): boolean => {
    if (scope && picomatch && isGlob(scope)) {
      const matches = picomatch(scope, { dot: true, basename: !scope.includes('/') });
      return paths.some((path) => matches(path));
    }
    // The top agent file speaks for the whole repository, wherever `output.root` puts it.
    const folder = scope ?? (location === top ? '.' : location);
    return paths.some((path) => isWithin(path, folder));
  };
  return rules.filter(applies).sort((a, b) => specificity(b) - specificity(a) || b.score - a.score);
}

/** Rules that hold the query, or all of its words in any order and inflection; exact matches first. */
export function searchRules<Found extends { text: string; category?: string; score?: number }>(
  rules: readonly Found[],
  query: string,
): Found[] {
  const phrase = query.trim().toLowerCase();
  const wanted = [...keywords(query)];
  const relevance = (rule: Found): number => {
    const text = `${rule.text} ${rule.category ?? ''}`;
    if (text.toLowerCase().includes(phrase)) return 2;
    const words = [...keywords(text)];
    return Number(wanted.length > 0 && wanted.every((word) => words.some((theirs) => theirs.includes(word))));
  };
  return rules
    .map((rule) => ({ rule, relevance: relevance(rule) }))
    .filter((entry) => entry.relevance > 0)
    .sort((a, b) => b.relevance - a.relevance || (b.rule.score ?? 0) - (a.rule.score ?? 0))
    .map(({ rule }) => rule);
}

/** Rules placed in this folder or below it; for `.`, those of the top file alone, which is in the folder `top`. */
export function rulesInFolder(rules: readonly RuleInForce[], folder: string, top: string = '.'): RuleInForce[] {
  return rules.filter((rule) =>
    folder === '.' ? rule.location === top : isWithin(rule.scope ?? rule.location, folder),
  );
}
