import { UserError } from '../errors.js';
import { findLiterals, indentOf, splitLines } from './lines.js';

export const OPENING_MARKER = '<!-- braindump: rules extracted from PR review patterns -->';
export const CLOSING_MARKER = '<!-- /braindump -->';

const OPENING = /^<!-- ?braindump: rules\b[^<>]*-->$/;
const CLOSING = /^<!-- ?\/braindump ?-->$/;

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
  /** Indexes of the two marker lines. */
  fence?: { open: number; close: number };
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
    const content = isLiteral[index] || indentOf(line) > 3 ? '' : line.trim();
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
  return { lines, isLiteral, fence: { open: first.index, close: second.index } };
}
