import { distance } from 'fastest-levenshtein';
import type { Thread } from '../../history/types.js';
import { isCommentLine, isProseFile, type Swap } from './edits.js';
import { explainSpacingComplaint, findSpacingEdit } from './spacing.js';
import type { ThemeMatch } from './themes/index.js';

/** What a small correction asks for, where that is not an edit to what the code does. */
interface Correction {
  theme?: ThemeMatch;
  /** One term for another, in a comment or document. */
  term?: Swap;
  /** One piece of code for another. */
  swap?: Swap;
}

const LONGEST_TEXT = 2000;
const MODIFIER = /\b(const|final|readonly|constexpr|static) /g;
const MANIFEST = /requirements|pyproject|setup\.(?:py|cfg)/;
const SUBSTITUTION = /^(?:s\/([^/]{1,40})\/([^/]{1,40}?)\/?g?|(\S{1,40}) (?:-+>|=>|→) (\S{1,40}?))[.?]?$/;
const CONTRAST = /^(\S{1,40}?)(?: instead of| rather than|, not) (\S{1,40}?)(?: here)?(?:,? please)?[.?]?$/;
const STRING = /"[^"]{0,200}"|'[^']{0,200}'/g;
const WORD = /^[A-Za-z][A-Za-z-]{2,}$/;

function findModifier(before: string, after: string, path: string): ThemeMatch | undefined {
  if (after.length <= before.length || before.replace(MODIFIER, '') !== after.replace(MODIFIER, '')) return undefined;
  const detail = after
    .match(MODIFIER)
    ?.find((word) => after.split(word).length > before.split(word).length)
    ?.trim();
  if (detail === 'static') return /\.(?:c|h|cc|cpp)$/.test(path) ? { name: 'fileLocal' } : undefined;
  return /\.[cm]?[jt]sx?$/.test(path) && detail === 'const' ? undefined : { name: 'immutable', detail };
}

function findPinning(before: string, after: string, path: string): ThemeMatch | undefined {
  if (!MANIFEST.test(path)) return undefined;
  const [wasPinned, isPinned] = [before, after].map((text) => /\w ?== ?\d/.test(text));
  if (wasPinned === isPinned || !/[>~]= ?\d/.test(wasPinned ? after : before)) return undefined;
  return { name: isPinned ? 'pinVersions' : 'versionRanges' };
}

/** One word for another: a slip of the pen, or the project's own term. */
function compareWords(from: string, to: string): Correction {
  if (!WORD.test(from) || !WORD.test(to) || from === to) return {};
  const [old, fresh] = [from, to].map((word) => word.toLowerCase().replaceAll('-', '')) as [string, string];
  if (old === fresh) return { term: { from, to } };
  if (distance(old, fresh) <= 2) return { theme: { name: 'typos' } };
  return from.length > 4 && to.length > 4 ? { term: { from, to } } : {};
}

function findRewording(before: string, after: string): Correction {
  const unstopped = (text: string): string => text.toLowerCase().replace(/\.(?=(?: \*\/)?$)/gm, '');
  if (after.length > before.length && unstopped(before) === unstopped(after)) return { theme: { name: 'fullStops' } };
  if (after.includes('`') && after.length > before.length && before.replaceAll('`', '') === after.replaceAll('`', '')) {
    return { theme: { name: 'backticks' } };
  }
  const [old, fresh] = [before, after].map((text) => text.split(/[\s,.;:()]+/)) as [string[], string[]];
  const changed = old.flatMap((word, at) => (word === fresh[at] ? [] : [at]));
  const [at = 0] = changed;
  if (old.length !== fresh.length || changed.length !== 1) return {};
  const correction = compareWords(old[at] ?? '', fresh[at] ?? '');
  // A capital at the start of a sentence says nothing about the word.
  const opensSentence = !/[a-z],? $/.test(before.slice(0, before.indexOf(old[at] ?? '')));
  return correction.term && opensSentence && old[at]?.slice(1) === fresh[at]?.slice(1) ? {} : correction;
}

export function readCorrection(commented: readonly string[], suggested: readonly string[], path: string): Correction {
  const [before, after] = [commented.join('\n'), suggested.join('\n')];
  if (commented.length === 0 || before.length > LONGEST_TEXT || after.length > LONGEST_TEXT) return {};
  if (suggested.length === 0) return before.trim() === '' ? { theme: { name: 'strayBlankLine' } } : {};
  if (before === after) return {};
  const theme =
    findSpacingEdit(before, after, path) ?? findModifier(before, after, path) ?? findPinning(before, after, path);
  if (theme) return { theme };
  const isProse = isProseFile(path) || commented.every((line) => suggested.includes(line) || isCommentLine(line));
  return isProse ? findRewording(before, after) : {};
}

export function readSubstitution(sentence: string): Swap | undefined {
  const words = sentence.replaceAll('`', '');
  const [from, to] =
    SUBSTITUTION.exec(words)?.slice(1).filter(Boolean) ?? CONTRAST.exec(words)?.slice(1).reverse() ?? [];
  return from && to ? { from, to } : undefined;
}

/** `s/old/new/`, `old -> new`, "new, not old" and "spacing" are suggestion blocks by other means. */
export function readRemark(words: string, thread: Thread): Correction {
  const swap = readSubstitution(words);
  if (!swap) return { theme: explainSpacingComplaint(words, thread) };
  const lines = thread.commentedLines.filter((line) => line.includes(swap.from));
  // The comment may sit a line off. An arrow may mean anything, but the other forms leave no doubt about their direction.
  const isPlain = words.includes('`') && !/>|→/.test(words) && !isProseFile(thread.path);
  if (lines.length === 0)
    return isPlain && !thread.commentedLines.some((line) => line.includes(swap.to)) ? { swap } : {};
  const correction = compareWords(swap.from, swap.to);
  const code = isProseFile(thread.path) ? [] : lines.filter((line) => !isCommentLine(line));
  const isUnquoted = code.some((line) => line.slice(0, LONGEST_TEXT).replace(STRING, '').includes(swap.from));
  const isCode = /`[^`/]+`/.test(words) ? code.length > 0 : isUnquoted && !correction.theme;
  return isCode ? { swap } : correction;
}
