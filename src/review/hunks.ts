import { parsePatch } from 'diff/lib/patch/parse.js';
import { errorMessage, UserError } from '../errors.js';
import { groupBy } from '../group-by.js';
import { clipLine } from '../text/plain-text.js';
import { normalizePath } from '../workspace/paths.js';

/** Lines that were removed elsewhere count as moved when this many stand in a row. */
const MOVED_RUN = 3;

export interface DiffLine {
  sign: '+' | '-' | ' ';
  text: string;
  /** In the new file. A removed line has the number of the line that follows it. */
  number: number;
}

export interface Hunk {
  path: string;
  lines: DiffLine[];
  /** Git's id for the whole new file, if the diff gives it. */
  blob?: string;
}

export const addedLines = ({ lines }: Hunk): DiffLine[] => lines.filter(({ sign }) => sign === '+');

function parse(diff: string): ReturnType<typeof parsePatch> {
  let files: ReturnType<typeof parsePatch>;
  try {
    files = parsePatch(diff);
  } catch (error) {
    throw new UserError(
      `The diff cannot be read (${clipLine(errorMessage(error), 160)}). Give what \`git diff\` prints.`,
    );
  }
  const isNamed = files.every(({ hunks, newFileName }) => hunks.length === 0 || newFileName);
  if (diff.trim() === '' || (isNamed && files.some(({ newFileName }) => newFileName))) return files;
  throw new UserError('That is not a unified diff of two versions. Give what `git diff` prints.');
}

/** By the name of the new file. The parser skips the `index` lines that hold them. */
function readBlobIds(diff: string): Map<string | undefined, string | undefined> {
  const headers = [...diff.matchAll(/^index [\da-f]+\.\.([\da-f]+).*\n(--- .*\n\+\+\+ .*)/gm)];
  return new Map(headers.map(([, blob, names = '']) => [parsePatch(names)[0]?.newFileName, blob]));
}

function readHunks(diff: string): Hunk[] {
  const blobs = readBlobIds(diff);
  return parse(diff).flatMap(({ oldFileName = '', newFileName = '', hunks }) => {
    // Git marks the two sides a/ and b/, or with other letters under `diff.mnemonicPrefix`.
    const hasPrefix = /^[biwco2]\//.test(newFileName) && oldFileName !== newFileName;
    const path = normalizePath(hasPrefix ? newFileName.slice(2) : newFileName);
    return hunks.map(({ newStart, lines }) => {
      let next = newStart;
      const numbered = lines
        .filter((line) => !line.startsWith('\\'))
        .map((line): DiffLine => {
          const sign = line.startsWith('+') ? '+' : line.startsWith('-') ? '-' : ' ';
          return { sign, text: line.slice(1), number: sign === '-' ? next : next++ };
        });
      return { path, lines: numbered, blob: blobs.get(newFileName) };
    });
  });
}

const removedFrom = ({ lines }: Hunk): string[] => lines.flatMap(({ sign, text }) => (sign === '-' ? text.trim() : []));

/** The run that starts at each line, as one text. */
function runsOf(texts: readonly string[]): string[] {
  return texts
    .slice(0, Math.max(0, texts.length - MOVED_RUN + 1))
    .map((_, start) => texts.slice(start, start + MOVED_RUN).join('\n'));
}

/** Turns added lines that were only moved or re-indented into unchanged ones, and drops their removed twins. */
function withoutMoves(hunk: Hunk, removedRuns: ReadonlySet<string>): Hunk {
  const added = addedLines(hunk).filter(({ text }) => text.trim());
  const runs = runsOf(added.map(({ text }) => text.trim()));
  const moved = new Set(
    runs.flatMap((run, start) => (removedRuns.has(run) ? added.slice(start, start + MOVED_RUN) : [])),
  );
  const removed = groupBy(hunk.lines, ({ sign, text }) => (sign === '-' ? [text.trim()] : []));
  const twins = new Set<DiffLine>();
  for (const line of added) {
    const twin = removed.get(line.text.trim())?.shift();
    if (twin) twins.add(twin);
    if (twin) moved.add(line);
  }
  const lines = hunk.lines
    .filter((line) => !twins.has(line))
    .map((line): DiffLine => (moved.has(line) ? { ...line, sign: ' ' } : line));
  return { ...hunk, lines };
}

/** The hunks in which a diff brings in new lines. */
export function parseHunks(diff: string): Hunk[] {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the colours of `git diff --color`
  const plain = diff.replace(/\r+(?=\n|$)|\u001b\[[\d;]*m/g, '');
  // `git format-patch` signs each patch with what looks like one more removed line.
  const hunks = readHunks(plain.replace(/^-- \n\d.*$/gm, ''));
  const removedRuns = new Set(hunks.flatMap((hunk) => runsOf(removedFrom(hunk).filter(Boolean))));
  return hunks
    .map((hunk) => withoutMoves(hunk, removedRuns))
    .filter((hunk) => addedLines(hunk).some(({ text }) => text.trim()));
}
