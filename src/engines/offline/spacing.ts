import type { Thread } from '../../history/types.js';
import { isProseFile } from './edits.js';
import type { ThemeMatch } from './themes/index.js';

const C_FAMILY = /\.(?:[ch]|[ch]pp|cc|cxx|mm?)$/;
const CRAMPED_KEYWORD = /\b(if|for|while|switch)\(/;
const COMPLAINT = /^(?:\w+ ){0,2}(?:spacing|white ?spaces?|spaces?|tabs?|indent\w*)\W*$/i;
const LONGEST_COMPLAINT = 40;

function eachLine(change: (line: string) => string): (text: string) => string {
  return (text) => text.split('\n').map(change).join('\n');
}

function findStarSide(after: string): ThemeMatch | undefined {
  const [withName, withType] = [/\w \*\w/.test(after), /\w\* \w/.test(after)];
  return withName === withType ? undefined : { name: withName ? 'starWithName' : 'starWithType' };
}

function findIndentation(before: string, after: string): ThemeMatch {
  const [hadTabs, hasTabs] = [before, after].map((text) => /^ *\t/m.test(text));
  if (hadTabs === hasTabs || !/^ /m.test(hasTabs ? before : after)) return { name: 'indentation' };
  return { name: hasTabs ? 'tabsNotSpaces' : 'spacesNotTabs' };
}

/** What a suggestion asks for when it changes only spacing or punctuation. */
export function findSpacingEdit(before: string, after: string, path: string): ThemeMatch | undefined {
  const differOnlyBy = (clean: (text: string) => string): boolean => clean(before) === clean(after);
  const isLonger = after.length > before.length;
  if (differOnlyBy(eachLine((line) => line.trimEnd()))) return isLonger ? undefined : { name: 'trailingSpace' };
  if (differOnlyBy((text) => text.replace(/^[ \t]*\n|\n[ \t]*$/gm, '').replace(/\n+/g, '\n'))) {
    return { name: isLonger ? 'separatingBlankLine' : 'strayBlankLine' };
  }
  if (isProseFile(path)) return undefined;
  if (differOnlyBy(eachLine((line) => line.trim()))) return findIndentation(before, after);
  if (C_FAMILY.test(path) && differOnlyBy((text) => text.replace(/\* | \*/g, '*'))) return findStarSide(after);
  if (differOnlyBy((text) => text.replaceAll("'", '"')) && after.includes('"') !== after.includes("'")) {
    return { name: 'quotes', detail: after.includes('"') ? 'double' : 'single' };
  }
  if (!isLonger) return undefined;
  if (differOnlyBy((text) => text.replace(/\b(if|for|while|switch) \(/g, '$1('))) return { name: 'spaceAfterKeyword' };
  if (differOnlyBy((text) => text.replace(/ ?([-+/=<>,|]) ?/g, '$1'))) return { name: 'spaceAroundOperators' };
  return undefined;
}

/** "Odd spacing" does not say what is odd, but the commented line often shows it. */
export function explainSpacingComplaint(words: string, { commentedLines, diff, path }: Thread): ThemeMatch | undefined {
  const line = commentedLines.at(-1) ?? '';
  if (words.length > LONGEST_COMPLAINT || !COMPLAINT.test(words) || isProseFile(path)) return undefined;
  if (line !== line.trimEnd() && !/indent/i.test(words)) return { name: 'trailingSpace' };
  if (/^ *\t/.test(line) && /^ {3}/m.test(diff) && !/^ \t/m.test(diff)) return { name: 'spacesNotTabs' };
  return C_FAMILY.test(path) && CRAMPED_KEYWORD.test(line) && /spac/i.test(words)
    ? { name: 'spaceAfterKeyword' }
    : undefined;
}
