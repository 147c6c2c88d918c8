import { wordsIn } from './names.js';

/** Code that a reviewer wants in place of other code. */
export interface Swap {
  from: string;
  to: string;
}

export interface Edit {
  swaps: Swap[];
  /** Names that the suggestion has and the lines it replaces lack. */
  added: string[];
}

const MOST_LINES = 12;
const LONGEST_LINE = 300;
const LONGEST_SWAP = 60;
const TOKEN = /"[^"]{0,200}"|'[^']{0,200}'|[A-Za-z_$][\w$]*(?:(?:\.|::)[A-Za-z_$][\w$]*)*|\d[\w.]*|[=!<>&|?+*:-]+|\S/g;
const NAME = /^[A-Za-z_$]/;
const COMMENT_LINE = /^\s*(?:\/\/|\/\*|\*|#(?!\w|\[)|--\s|"""|<!--|;;)/;
const TRAILING_COMMENT = /\s(?:\/\/|\/\*|#)\s.*$/;
const PROSE_FILE = /\.(?:mdx?|rst|txt|adoc|po)$|(?:^|\/)(?:README|CHANGELOG|NEWS|LICENSE|COPYING)$/i;

interface Token {
  text: string;
  start: number;
}

export function isProseFile(path: string): boolean {
  return PROSE_FILE.test(path) && !/CMakeLists|requirements/.test(path);
}

export function isCommentLine(line: string): boolean {
  return COMMENT_LINE.test(line);
}

function tokenize(line: string): Token[] {
  return [...line.matchAll(TOKEN)].map((match) => ({ text: match[0], start: match.index }));
}

function isBalanced(tokens: readonly Token[]): boolean {
  let depth = 0;
  for (const { text } of tokens) {
    if (/^[([{]$/.test(text)) depth++;
    if (/^[)\]}]$/.test(text) && --depth < 0) return false;
  }
  return depth === 0;
}

function textOf(line: string, tokens: readonly Token[]): string {
  const last = tokens.at(-1);
  return last ? line.slice(tokens[0]?.start, last.start + last.text.length) : '';
}

/** What differs between two lines, once what they share at both ends is cut. */
function compareLines(before: string, after: string): Swap[] {
  const [old, fresh] = [tokenize(before), tokenize(after)];
  const shorter = Math.min(old.length, fresh.length);
  let head = 0;
  while (head < shorter && old[head]?.text === fresh[head]?.text) head++;
  let tail = 0;
  while (head + tail < shorter && old.at(-1 - tail)?.text === fresh.at(-1 - tail)?.text) tail++;
  const middle = (tokens: Token[]): Token[] => tokens.slice(head, tokens.length - tail);
  while (tail > 0 && !(isBalanced(middle(old)) && isBalanced(middle(fresh)))) tail--;
  const [removed, inserted] = [middle(old), middle(fresh)];
  if (removed.length === 0 || inserted.length === 0) return [];

  // One call for another is the same request whatever the arguments.
  const lone = (ours: Token[], theirs: Token[]): Token[] =>
    ours.filter(({ text }) => NAME.test(text) && !theirs.some((token) => token.text === text));
  const [lost, gained] = [lone(removed, fresh), lone(inserted, old)];
  const isCalled = (line: string, { text, start }: Token): boolean => line[start + text.length] === '(';
  if (
    lost[0] &&
    gained[0] &&
    lost.length + gained.length === 2 &&
    isCalled(before, lost[0]) &&
    isCalled(after, gained[0])
  ) {
    return [{ from: lost[0].text, to: gained[0].text }];
  }
  return isBalanced(removed) && isBalanced(inserted)
    ? [{ from: textOf(before, removed), to: textOf(after, inserted) }]
    : [];
}

function isTeachable({ from, to }: Swap): boolean {
  const isLiteral = (code: string): boolean => /^(?:["'].*["']|-?\d[\w.]*|true|false)$/i.test(code);
  return from.length <= LONGEST_SWAP && to.length <= LONGEST_SWAP && !isLiteral(to) && !`${from}${to}`.includes('`');
}

/** What a suggestion block does to the code that it replaces. Changes to comments are not code edits. */
export function readEdit(commented: readonly string[], suggested: readonly string[]): Edit {
  if (commented.length > MOST_LINES || suggested.length > MOST_LINES) return { swaps: [], added: [] };
  const codeOf = (lines: readonly string[]): string[] =>
    lines
      .filter((line) => line.length <= LONGEST_LINE && line.trim() && !isCommentLine(line))
      .map((line) => line.replace(TRAILING_COMMENT, '').trim());
  const [before, after] = [codeOf(commented), codeOf(suggested)];
  const removed = before.filter((line) => !after.includes(line));
  const inserted = after.filter((line) => !before.includes(line));
  const swaps =
    removed.length === inserted.length ? removed.flatMap((line, at) => compareLines(line, inserted[at] ?? '')) : [];
  const known = new Set(wordsIn(before.join(' ')));
  return {
    swaps: [...new Map(swaps.filter(isTeachable).map((swap) => [`${swap.from} ${swap.to}`, swap])).values()],
    added: [...new Set(wordsIn(inserted.join(' ')))].filter((name) => !known.has(name)),
  };
}
