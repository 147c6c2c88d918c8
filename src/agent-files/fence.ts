import type { HouseStyle } from '../checkout/house-style.js';
import { UserError } from '../errors.js';
import { findLiterals, indentOf, splitLines } from './lines.js';

export const OPENING_MARKER = '<!-- braindump: rules extracted from PR review patterns -->';
export const CLOSING_MARKER = '<!-- /braindump -->';

const OPENING = /^<!--\s?braindump(?::\srules\b[^<>]*|\s?)-->$/;
const CLOSING = /^<!--\s?\/braindump\s?-->$/;

/** Pairs of comments just inside the markers, which keep a repository's own tools from objecting to our lines. */
export const GUARDS = {
  hasMarkdownlint: ['<!-- markdownlint-disable -->', '<!-- markdownlint-restore -->'],
  hasOwnPrettier: ['<!-- prettier-ignore-start -->', '<!-- prettier-ignore-end -->'],
} as const;

export function guardsFor(house: HouseStyle): (readonly [string, string])[] {
  return Object.entries(GUARDS).flatMap(([need, pair]) => (house[need as keyof typeof GUARDS] ? [pair] : []));
}

/** A file that cannot be changed safely. */
export class FileProblem extends UserError {
  constructor(
    readonly file: string,
    readonly line: number,
    readonly problem: string,
    readonly remedy: string,
  ) {
    super(`${file}:${line}: ${problem}. ${remedy}`);
  }
}

export interface FencedText {
  lines: string[];
  isLiteral: boolean[];
  /** Line indexes: `start` and `end` are the markers, and the section lies between `open` and `close`, inside any guards. */
  fence?: { start: number; open: number; close: number; end: number };
  /** Why no fence can be added to this file. */
  obstacle?: FileProblem;
}

/** A marker counts only alone on its line and outside code, so prose and examples may quote it. */
export function findFence(text: string, file: string): FencedText {
  const lines = splitLines(text);
  const { isLiteral, unclosedAt } = findLiterals(lines);
  const problemAt = (index: number, problem: string, remedy: string): FileProblem =>
    new FileProblem(file, index + 1, problem, remedy);
  const markers = lines.flatMap((line, index) => {
    const content = isLiteral[index] || !line.includes('braindump') || indentOf(line) > 3 ? '' : line.trim();
    return OPENING.test(content) || CLOSING.test(content) ? [{ index, opens: OPENING.test(content) }] : [];
  });

  const conflictAt = lines.findIndex((line, index) => !isLiteral[index] && /^(?:<{7}|>{7}) \S/.test(line));
  const obstacle =
    conflictAt >= 0
      ? problemAt(conflictAt, 'unresolved git conflict', 'Resolve it, then run again.')
      : unclosedAt === undefined
        ? undefined
        : problemAt(unclosedAt, 'this code block or comment is never closed, and would swallow the rules', 'Close it.');
  const [first, second, third] = markers;
  const hidesFence = unclosedAt !== undefined && lines.slice(unclosedAt).some((line) => CLOSING.test(line.trim()));
  if (obstacle && (first ? conflictAt >= 0 || !second : hidesFence)) throw obstacle;
  if (!first) return { lines, isLiteral, obstacle };

  if (!first.opens) {
    throw second?.opens
      ? problemAt(first.index, 'the closing braindump marker comes before the opening one', 'Swap the two markers.')
      : problemAt(
          first.index,
          'a closing braindump marker has no opening one',
          `Remove it, or put ${OPENING_MARKER} above the rules.`,
        );
  }
  if (!second) {
    throw problemAt(
      first.index,
      'the opening braindump marker is never closed',
      `Put ${CLOSING_MARKER} on a line of its own after the last rule.`,
    );
  }
  const extra = second.opens ? second : third;
  if (extra) {
    const problem = `a second ${extra.opens ? 'opening' : 'closing'} braindump marker`;
    throw problemAt(extra.index, problem, 'Keep one pair of markers in the file, around all the rules.');
  }
  const fence = { start: first.index, open: first.index, close: second.index, end: second.index };
  const isGuard = ([opener, closer]: readonly string[]): boolean =>
    lines[fence.open + 1]?.trim() === opener && lines[fence.close - 1]?.trim() === closer;
  while (Object.values(GUARDS).some(isGuard)) {
    fence.open++;
    fence.close--;
  }
  return { lines, isLiteral, fence };
}
