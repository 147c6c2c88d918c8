import { pack, sizeOf } from '../llm/prompts.js';
import type { CodeAfter } from './code-after.js';
import type { DiffLine } from './hunks.js';
import { renderLine } from './request-text.js';
import type { Doubt } from './task.js';

const NEARBY_LINES = 15;
const MOST_LINES_BEFORE = 80;
const MOST_LINES_AFTER = 250;
const FILES_SEARCHED = 40;
const HITS_SHOWN = 8;
const LONGEST_BLOCK = 50;
const OWN_FILE_SHARE = 0.6;

/** A line, and its index among the file's lines, which count removed ones too. */
export interface PlacedLine {
  path: string;
  index: number;
  line: DiffLine;
}

const depthOf = ({ text }: DiffLine): number => text.search(/\S/);
/** Blank lines, comments and preprocessor lines say nothing of where a block ends. */
const isCode = ({ text, sign }: DiffLine): boolean => sign !== '-' && /^\s*[^\s#]/.test(text);
const isOutermost = (line: DiffLine): boolean => isCode(line) && depthOf(line) === 0;

function range(start: number, end: number): number[] {
  return Array.from({ length: Math.max(0, end - start + 1) }, (_, offset) => start + offset);
}

/** The function or class around a line, going by indentation. The nearest lines come first. */
function enclosing(lines: readonly DiffLine[], at: number): number[] {
  const [first, last] = [Math.max(0, at - MOST_LINES_BEFORE), Math.min(lines.length - 1, at + MOST_LINES_AFTER)];
  const isEdge = (index: number): boolean => isOutermost(lines[index] as DiffLine);
  const head = range(first, at).findLast(isEdge) ?? first;
  const end = range(at + NEARBY_LINES, last).find(isEdge) ?? last;
  return range(Math.max(0, head - NEARBY_LINES), end).sort((a, b) => Math.abs(a - at) - Math.abs(b - at));
}

/** A line with its neighbours, and the body that it opens, if any. */
function blockAt(lines: readonly DiffLine[], at: number): number[] {
  const last = Math.min(lines.length - 1, at + LONGEST_BLOCK);
  const depth = depthOf(lines[at] as DiffLine);
  const endsBlock = (line: DiffLine): boolean => isCode(line) && depthOf(line) <= depth && line.text.trim() !== '{';
  return range(Math.max(0, at - 2), range(at + 1, last).find((index) => endsBlock(lines[index] as DiffLine)) ?? last);
}

function place(path: string, lines: readonly DiffLine[], indexes: readonly number[]): PlacedLine[] {
  return indexes.map((index) => ({ path, index, line: lines[index] as DiffLine }));
}

/** What the change does to a file of this name, or else the places that hold the name. */
async function lookUp(name: string, ownPath: string, code: CodeAfter): Promise<PlacedLine[]> {
  const named = code.reviewed.find((path) => `/${path}`.endsWith(`/${name}`));
  const paths = named
    ? [named]
    : [ownPath, ...code.reviewed, ...(await code.otherFilesWith(name)).slice(0, FILES_SEARCHED)];
  const hits: { depth: number; block: PlacedLine[] }[] = [];
  for (const path of new Set(paths)) {
    const lines = (await code.read(path)) ?? [];
    if (named) return place(path, lines, range(0, lines.length - 1)).filter(({ line }) => line.sign !== ' ');
    for (const [index, line] of lines.entries()) {
      if (line.sign !== '-' && line.text.includes(name))
        hits.push({ depth: depthOf(line), block: place(path, lines, blockAt(lines, index)) });
    }
  }
  // A definition is indented less than its uses.
  return hits
    .sort((a, b) => a.depth - b.depth)
    .slice(0, HITS_SHOWN)
    .flatMap(({ block }) => block);
}

const sizeOfLine = ({ line }: PlacedLine): number => sizeOf(renderLine(line));
const within = (room: number, lines: PlacedLine[]): PlacedLine[] => pack(lines, sizeOfLine, room, Infinity)[0] ?? [];

/** The code that could settle a doubt, in about `room` bytes. Undefined if its file is not at hand. */
export async function findSurroundings(
  { file, line, search }: Doubt,
  code: CodeAfter,
  room: number,
): Promise<PlacedLine[] | undefined> {
  const lines = await code.read(file);
  if (!lines) return undefined;
  const at = lines.findIndex(({ sign, number }) => sign === '+' && number === line);
  const own = within(room * OWN_FILE_SHARE, place(file, lines, enclosing(lines, at)));
  const left = own.reduce((rest, each) => rest - sizeOfLine(each), room);
  const shown = new Set(own.map((each) => each.line));
  const found = await Promise.all(search.map((name) => lookUp(name, file, code)));
  const isNew = (each: PlacedLine): boolean => !shown.has(each.line);
  return [...own, ...found.flatMap((hits) => within(left / search.length, hits.filter(isNew)))];
}
