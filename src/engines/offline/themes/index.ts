import { withoutLabel } from '../instruction.js';
import { CODE_THEMES } from './code.js';
import { IDIOMS } from './idioms.js';
import { LAYOUT } from './layout.js';
import { SAFETY } from './safety.js';
import { TESTING } from './testing.js';
import type { Theme } from './theme.js';
import { WRITING } from './writing.js';

const CATALOGUE = { ...IDIOMS, ...LAYOUT, ...SAFETY, ...TESTING, ...CODE_THEMES, ...WRITING };
const THEMES: [ThemeName, Theme][] = Object.entries(CATALOGUE) as [ThemeName, Theme][];

export type ThemeName = keyof typeof CATALOGUE;

export interface ThemeMatch {
  name: ThemeName;
  /** What fills the `$1` of its text. */
  detail?: string;
  /** Raised in passing, in a comment that is mostly about something else. */
  aside?: true;
}

const SENTENCES_READ = 3;
const LONGEST_SENTENCE = 260;
const LONG_COMMENT = 600;
const WAVES_OFF =
  /\b(?:not|no|never|without|nor|unnecessary|unneeded|overkill|pointless|remove|drop|delete|avoid|instead of|rather than|why|used to)\b|n't\b|^(?:if (?:we|i)|before it)\b/i;
const ONLY_SOUNDS_NEGATIVE = /\b(?:why not|why don't|(?:shouldn't|wouldn't|can't) (?:we|it|this|you)|don't forget)\b/gi;
const DISBELIEVES = /\b(?:(?:don't|do not) (?:think|believe|mind|care|worry)|not sure|doubt|no need|no reason)\b/i;
/** "Do not remove the blank line" and "keep the trailing space" name a fault only to defend it. */
const EXCUSES =
  /\b(?:don't|do not|shouldn't|should not|never|why|not|isn't|aren't|keep|allow)(?: \w+ly)?(?: an?| the)? $/i;
/** These can hide inside a cue that looks for "no" or "don't". */
const TOLERATES =
  /\b(?:(?:don't|do not) (?:think(?! (?:you|we) need)|mind|care|worry)|not (?:sure|against|opposed)|no (?:problem|issue|objection|need(?! for| to (?!avoid|remove|drop|delete|get rid)))|why not|not (?:really )?(?:unused|redundant|unnecessary))\b/i;
const DOUBTS =
  /\b(?:overkill|not (?:needed|necessary|required|worth)|unnecessary|but (?:i|it|that|this|we)\b|or not\b|only (?:if|when)\b)/i;
const NO_REQUEST =
  /^(?:i|we)(?:'ve| have|'ll| will| just| also)* (?:added|removed|changed|moved|made|updated|fixed|used|kept|did)\b|^i(?:'ll| will)\b|^(?:thanks|thank you|nice|great|love|good (?:idea|call|catch))\b|\b(?:is|are|'s|be|seems?) (?:totally |probably |perfectly )?(?:fine|ok|okay|acceptable|intentional)\b|\bi (?:don't|do not) (?:mind|care)/i;
/** The reviewer is guessing at the author's reason, or has the cue's words only in a consequence. */
const MUSES = /\bi(?: assume|'m assuming| presume| take it| see that)\b|\b(?:otherwise|technically)\b/i;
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
  const lead = sentence.slice(0, found.index).replace(ONLY_SOUNDS_NEGATIVE, '');
  const isNegated =
    DISBELIEVES.test(lead) ||
    WAVES_OFF.test(lead.split(/[,;] /).at(-1) ?? '') ||
    /\b(?:not|no|never|don't) (?!tabs)/i.test(found[0]);
  return isNegated || DOUBTS.test(sentence.slice(found.index)) ? undefined : found;
}

function findFault(cue: RegExp | undefined, sentence: string): RegExpExecArray | undefined {
  const found = cue?.exec(sentence);
  if (!found) return undefined;
  const lead = sentence.slice(0, found.index);
  return DISBELIEVES.test(lead) || EXCUSES.test(lead) || TOLERATES.test(lead + found[0]) ? undefined : found;
}

function detailOf(name: ThemeName, found: RegExpExecArray): string | undefined {
  const detail = found.slice(1).find(Boolean);
  if (name === 'versionNote') return detail?.toLowerCase().replace(/add$/, 'added');
  if (name === 'caseStyle') return `\`${CASE_STYLES[detail?.charAt(0).toLowerCase() ?? '']}\``;
  return name === 'prefix' || name === 'suffix' || name === 'specifier' ? detail : detail?.toLowerCase();
}

/**
 * The themes that a comment raises, in the order that it raises them. `asking` tells which sentences are plain
 * instructions: those are meant wherever in a comment they stand.
 */
export function matchThemes(sentences: readonly string[], path: string, asking: readonly boolean[] = []): ThemeMatch[] {
  const matches: ThemeMatch[] = [];
  const isLong = sentences.join(' ').length > LONG_COMMENT;
  for (const [at, labelled] of sentences.entries()) {
    if (at >= SENTENCES_READ && !asking[at]) continue;
    const sentence = withoutLabel(labelled);
    if (sentence.length > LONGEST_SENTENCE || NO_REQUEST.test(sentence)) continue;
    const aside = (!asking[at] && ((at > 0 && sentences.length > SENTENCES_READ) || isLong)) || undefined;
    for (const [name, { asks, faults, unless, paths }] of THEMES) {
      if (paths?.test(path) === false) continue;
      const found = findFault(faults, sentence) ?? findRequest(asks, sentence);
      if (!found || unless?.test(sentence) || MUSES.test(sentence.slice(0, found.index))) continue;
      if (!matches.some((match) => match.name === name)) matches.push({ name, detail: detailOf(name, found), aside });
    }
  }
  return matches;
}
