import { withoutCode } from '../rulebook/markdown.js';
import type { Rule } from '../rulebook/rule.js';
import { instructionOf, splitStance } from '../rulebook/wording.js';
import { isWithin } from '../workspace/paths.js';
import { languageOf } from './syntax.js';

/** With one of these, whether code breaks the rule takes judgement. */
const CONDITION = /\b(?:when|whenever|unless|if|except|only|outside|where|while|until|before|after|without|plus)\b/i;
const TESTS = /\b(?:in|for) (?:unit )?tests\b/i;
/** A condition that a search can test. */
const FOLDER = /^In `([^`]+)\/`, /;
const PLACE = /\b(?:in|inside|within|for|on|from|with|as|at|to)\b/i;
/** The code right after "instead of", "never call" and the like, and more that is joined to it by commas or "or". */
const AVOIDED =
  /^(?:(?:instead of|rather than|in place of|do not|don['’]t|not|never|over|avoid|no)\s+)?(?:(?:use|using|call|calling|with|through|an?|the|raw|plain|bare|direct)\s+){0,3}((?:`[^`]+`(?:,? (?:or|and|nor) |, |\/)?)+)/i;

/** Code that a rule names as the thing to avoid. */
export interface Ban {
  code: string;
  pattern: RegExp;
  /** What to use instead, if the rule says. */
  wanted?: string;
  holdsFor(path: string): boolean;
}

const spansIn = (text: string): string[] => [...text.matchAll(/`([^`]+)`/g)].map(([, code = '']) => code.trim());
const isTestFile = (path: string): boolean => /(?<![a-z])(?:tests?|specs?)(?![a-z])|Tests?\.\w+$/.test(path);

/** `a.b()` finds any call of it, and a space any spacing, unless spacing is what the rule is about. */
function toPattern(code: string, wanted: string = ''): RegExp {
  const isAboutSpacing = code.replace(/\s/g, '') === wanted.replace(/\s/g, '');
  const opened = code.replace(/\((?:\.\.\.|…)?\);?$/, '(');
  const escaped = opened.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const body = isAboutSpacing
    ? escaped
    : escaped
        .replace(/ +/g, '\\s*')
        .replace(/(?<=\w)\\\./g, '[?!]?\\.')
        .replace(/\\\($/, '\\s*\\(');
  const edge = (character: string): string =>
    /[\w$]/.test(character) ? '[\\w$]' : /[=!<>&|+-]/.test(character) ? '[=!<>&|+-]' : '(?!)';
  return new RegExp(`(?<!${edge(opened.charAt(0))})${body}(?!${edge(opened.charAt(opened.length - 1))})`, 'g');
}

/** What can be found without judgement. Nothing, if the rule has a condition that a search cannot test. */
export function findBans({
  text,
  scope,
  location,
  evidence,
}: Pick<Rule, 'text' | 'scope' | 'location' | 'evidence'>): Ban[] {
  const whole = instructionOf(text);
  const isForTests = TESTS.test(withoutCode(whole)) && !/\btoo\b|\balso\b|tests (?:and|or)\b/.test(whole);
  const folder = FOLDER.exec(whole)?.[1] ?? '.';
  const instruction = whole
    .replace(FOLDER, '')
    .replace(TESTS, '')
    .replace(/^[ ,:]+/, '');
  const { wanted, unwanted } = splitStance(instruction);
  const [phrase = '', avoided = ''] = AVOIDED.exec(unwanted) ?? [];
  const [replacement] = spansIn(wanted);
  const prose = withoutCode(instruction);
  // "Never call `a()` in loops" and "no `b` parameter" ban less than the code itself.
  const isQualified =
    !replacement && /[a-z]/i.test(unwanted.slice(phrase.length).replace(/\b(?:directly|anywhere|here)\b/g, ''));
  if (CONDITION.test(prose) || isQualified) return [];

  const languages = new Set(evidence.flatMap(({ path = '' }) => languageOf(path) ?? []));
  const holdsFor = (path: string): boolean => {
    const language = isWithin(path, folder) ? languageOf(path) : undefined;
    return (
      language !== undefined && (languages.size === 0 || languages.has(language)) && (!isForTests || isTestFile(path))
    );
  };
  const isPlaced = scope !== undefined || location !== '.';
  const verb = /^(?:throw|raise)\b/i.exec(instruction)?.[0].toLowerCase();
  return spansIn(avoided).flatMap((code) => {
    // A plain word such as `int` has many other uses, so "for sizes" matters. A quote would never be found in code.
    const isEveryday = !/[.(]|\w_|[a-z][A-Z]/.test(code);
    const isTooWide = isEveryday && !verb && PLACE.test(prose) && !isPlaced;
    if (isTooWide || /["'`]|\/[/*]/.test(code)) return [];
    const { source } = toPattern(code, replacement);
    const pattern = new RegExp(verb ? `\\b${verb}\\s+(?:new\\s+)?${source}` : source, 'g');
    return { code, pattern, wanted: replacement, holdsFor };
  });
}
