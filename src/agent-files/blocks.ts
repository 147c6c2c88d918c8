import { indentOf, isBlank, LIST_MARK } from './lines.js';

interface Span {
  /** With their endings. */
  lines: string[];
}

export interface Heading extends Span {
  kind: 'heading';
  level: number;
  title: string;
}

/** The first paragraph of a list item. */
export interface Bullet extends Span {
  kind: 'bullet';
  /** Its indentation and list mark, such as `- `. */
  prefix: string;
  /** Unwrapped, without the marker. */
  words: string;
  /** The number in its marker, which a person may have made up. */
  id?: number;
  /** The lines of a marker that stands above the bullet, as the Python braindump writes it. They start `lines`. */
  markerLines: string[];
  heading?: string;
  /** Counted from 1 in the file; 0 for a bullet that is not written yet. */
  line: number;
}

export type Block = Heading | Bullet | (Span & { kind: 'blank' | 'other' });

const MARKER = /<!--\s?rule:\s?(-?\d{1,15})\s?-->/;
const ALL_MARKERS = new RegExp(MARKER, 'g');
const LONE_MARKER = new RegExp(`^${MARKER.source}$`);
const ATX_HEADING = /^ {0,3}(#{1,6})[ \t\u00a0]+(.*)/;
const UNDERLINE = /^ {0,3}(?:=+|-+)\s*$/;
const THEMATIC_BREAK = /^ {0,3}(?:[-*_][ \t]{0,8}){3,80}\r?\n?$/;

export function markerFor(id: number): string {
  return `<!-- rule:${id} -->`;
}

/**
 * Reads `lines[from]` up to `lines[to]` into blocks that hold every one of those lines. With `joinsProse`, a run of
 * plain text is one block, which keeps a huge file light.
 */
export function readBlocks(
  lines: readonly string[],
  isLiteral: readonly boolean[],
  from: number,
  to: number,
  joinsProse: boolean = false,
): Block[] {
  const lineAt = (index: number): string => (index < to && !isLiteral[index] ? (lines[index] ?? '') : '');
  const startsBullet = (index: number): boolean => LIST_MARK.test(lineAt(index)) && !THEMATIC_BREAK.test(lineAt(index));
  const continuesBullet = (index: number): boolean => {
    const line = lineAt(index);
    if (isBlank(line) || startsBullet(index) || ATX_HEADING.test(line) || THEMATIC_BREAK.test(line)) return false;
    // After the marker, the next line is a person's note rather than the rest of the sentence.
    if (
      lineAt(index - 1)
        .trimEnd()
        .endsWith('-->')
    )
      return false;
    return indentOf(line) > 0 || !/^[<>|]/.test(line);
  };

  const blocks: Block[] = [];
  let heading: string | undefined;
  for (let start = from; start < to; ) {
    const line = lineAt(start);
    let first = start;
    if (LONE_MARKER.test(line.trim())) first += lineAt(start + 1) && isBlank(lineAt(start + 1)) ? 2 : 1;
    const atx = ATX_HEADING.exec(line);
    let end = start + 1;

    if (startsBullet(first)) {
      for (end = first + 1; continuesBullet(end); ) end++;
      const prefix = LIST_MARK.exec(lineAt(first))?.[0] ?? '';
      const markerLines = lines.slice(start, first);
      const text = lines.slice(first, end).join(' ').slice(prefix.length).replaceAll('\u200b', '').replace(/\s+/g, ' ');
      const id = (MARKER.exec(text) ?? MARKER.exec(markerLines.join('')))?.[1];
      const words = text.replace(ALL_MARKERS, '').replace(/ +/g, ' ').trim();
      blocks.push({
        kind: 'bullet',
        lines: lines.slice(start, end),
        prefix,
        words,
        id: id ? Number(id) : undefined,
        markerLines,
        heading,
        line: first + 1,
      });
    } else if (
      atx ||
      (!isBlank(line) && indentOf(line) === 0 && !line.startsWith('<') && UNDERLINE.test(lineAt(end)))
    ) {
      if (!atx) end++;
      heading = (atx?.[2] ?? line).replaceAll('\u00a0', ' ').trim().replace(/ #+$/, '');
      const level = atx?.[1]?.length ?? (lineAt(start + 1).includes('=') ? 1 : 2);
      blocks.push({ kind: 'heading', lines: lines.slice(start, end), level, title: heading });
    } else {
      const last = blocks.at(-1);
      const isInProse = joinsProse && last?.kind === 'other' && /^\S/.test(last.lines[0] ?? '');
      if (isInProse) last.lines.push(lines[start] ?? '');
      else blocks.push({ kind: line && isBlank(line) ? 'blank' : 'other', lines: lines.slice(start, end) });
    }
    start = end;
  }
  return blocks;
}

/** The bullet's lines with another number in its marker. */
export function renumber({ lines }: Bullet, id: number): string[] {
  return lines.map((line) => line.replace(ALL_MARKERS, markerFor(id)));
}

export function bulletsOf(blocks: readonly Block[]): Bullet[] {
  return blocks.filter((block) => block.kind === 'bullet');
}

/** The index after the last block that is indented under the bullet at `index`. */
export function endOfItem(blocks: readonly Block[], index: number): number {
  const indentAt = (at: number): number => indentOf(blocks[at]?.lines[0] ?? '');
  let end = index + 1;
  for (let next = end; next < blocks.length; next++) {
    if (isBlank(blocks[next]?.lines[0] ?? '')) continue;
    if (indentAt(next) <= indentAt(index)) break;
    end = next + 1;
  }
  return end;
}
