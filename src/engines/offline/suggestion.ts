import type { Ask } from './asks.js';

const MOST_LINES = 12;
const LONGEST_LINE = 300;
const MOST_NEW_CALLS = 2;
const CALL = /(?<![\w$])[A-Za-z_$][\w$]*(?:(?:\.|::)[A-Za-z_$][\w$]*)*(?=!?\()/g;
const KEYWORD = /^(?:if|for|while|switch|return|sizeof|defined|function|func|catch)$/;
const COMMENT_LINE = /^\s*(?:\/\/|\/\*|\*[\s/]|\*$|#(?!\s*(?:define|if|elif|include)\b|\[)|--\s|"""|<!--|;;)/;

/** What a suggestion block changes. Lines that it only repeats are in neither list. */
export interface Edit {
  removed: string[];
  inserted: string[];
}

export function isCommentLine(line: string): boolean {
  return COMMENT_LINE.test(line);
}

/** A long rewrite does many things at once, so nothing is read from it. */
export function readEdit(commented: readonly string[], suggested: readonly string[] | undefined): Edit {
  if (!suggested || Math.max(commented.length, suggested.length) > MOST_LINES) return { removed: [], inserted: [] };
  const tidy = (lines: readonly string[]): string[] =>
    lines.filter((line) => line.length <= LONGEST_LINE).map((line) => line.trim());
  const [before, after] = [tidy(commented), tidy(suggested)];
  return {
    removed: before.filter((line) => !after.includes(line)),
    inserted: after.filter((line) => !before.includes(line)),
  };
}

function callsIn(lines: readonly string[]): string[] {
  const calls = lines.filter((line) => !isCommentLine(line)).flatMap((line) => line.match(CALL) ?? []);
  return [...new Set(calls)].filter((name) => !KEYWORD.test(name));
}

/** The calls that an edit brings in. One call for another is the same request whatever the arguments. */
export function asksOfEdit({ removed, inserted }: Edit): Ask[] {
  const [before, after] = [callsIn(removed), callsIn(inserted)];
  const lost = before.filter((name) => !after.includes(name));
  const gained = after.filter((name) => !before.includes(name));
  const isSwap = lost.length === 1 && gained.length === 1;
  const asks = gained.map((name) => ({ name, insteadOf: lost.find((old) => isSwap || name.endsWith(old)) }));
  return asks.filter(({ insteadOf }) => insteadOf || gained.length <= MOST_NEW_CALLS);
}
