import type { Sentence } from '../prose.js';
import { CODE_THEMES } from './code.js';
import { LAYOUT } from './layout.js';
import { SAFETY } from './safety.js';
import type { Theme } from './theme.js';
import { WRITING } from './writing.js';

const CATALOGUE = { ...LAYOUT, ...SAFETY, ...CODE_THEMES, ...WRITING };
const THEMES: [ThemeName, Theme][] = Object.entries(CATALOGUE) as [ThemeName, Theme][];

export type ThemeName = keyof typeof CATALOGUE;

export interface ThemeMatch {
  name: ThemeName;
  /** What fills the `$1` of its text. */
  detail?: string;
}

/** A theme that first turns up further down is an aside. */
const SENTENCES_READ = 3;
const WAVES_OFF =
  /\b(?:not|no|never|without|nor|unnecessary|unneeded|overkill|pointless|remove|drop|delete|avoid|instead of|rather than|why (?:do|did|is|are|would))\b|n't\b/i;
const DOUBTS =
  /\b(?:overkill|not (?:needed|necessary|required|worth)|unnecessary|but (?:i|it|that|this|we)\b|or not\b)/i;
const NO_REQUEST =
  /^(?:i|we)(?:'ve| have|'ll| will| just| also)* (?:added|removed|changed|moved|made|updated|fixed|used|kept|did)\b|^i(?:'ll| will)\b|^(?:thanks|thank you|nice|great|love|good (?:idea|call|catch))\b|\b(?:is|are|'s|be|seems?) (?:totally |probably |perfectly )?(?:fine|ok|okay|acceptable|intentional)\b|\bi (?:don't|do not) (?:mind|care)/i;
const CASE_STYLES: Record<string, string> = { s: 'snake_case', c: 'camelCase', p: 'PascalCase', k: 'kebab-case' };

export function themeOf(name: ThemeName): Theme {
  return CATALOGUE[name];
}

export function wordTheme({ name, detail = '' }: ThemeMatch): string {
  return themeOf(name).text.replace('$1', () => detail);
}

function findRequest(cue: RegExp | undefined, sentence: string): RegExpExecArray | undefined {
  const found = cue?.exec(sentence);
  if (!found) return undefined;
  const upTo = sentence
    .slice(0, found.index + found[0].length)
    .replace(/\b(?:why not|shouldn't|wouldn't|can't we|don't forget|why don't|isn't `)/gi, '');
  const lead = upTo.slice(0, Math.max(0, upTo.length - found[0].length));
  const isNegated = WAVES_OFF.test(lead) || /\b(?:not|no|never|don't) (?!tabs)/i.test(found[0]);
  return isNegated || DOUBTS.test(sentence.slice(found.index)) ? undefined : found;
}

function detailOf(name: ThemeName, found: RegExpExecArray): string | undefined {
  const detail = found.slice(1).find(Boolean);
  if (name === 'caseStyle') return `\`${CASE_STYLES[detail?.charAt(0).toLowerCase() ?? '']}\``;
  return name === 'prefix' || name === 'suffix' ? detail : detail?.toLowerCase();
}

/** The themes that a comment raises, in the order that it raises them. */
export function matchThemes(sentences: readonly Pick<Sentence, 'plain'>[], path: string): ThemeMatch[] {
  const matches: ThemeMatch[] = [];
  for (const { plain } of sentences.slice(0, SENTENCES_READ)) {
    if (NO_REQUEST.test(plain)) continue;
    for (const [name, { asks, faults, unless, paths }] of THEMES) {
      const found = faults?.exec(plain) ?? findRequest(asks, plain);
      if (!found || unless?.test(plain) || paths?.test(path) === false) continue;
      if (!matches.some((match) => match.name === name)) matches.push({ name, detail: detailOf(name, found) });
    }
  }
  return matches;
}
