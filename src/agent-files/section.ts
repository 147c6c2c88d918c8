import type { HouseStyle } from '../checkout/house-style.js';
import { TOPICS } from '../rulebook/topics.js';
import type { AgentFile } from './agent-file.js';
import { type Block, type Bullet, endOfItem } from './blocks.js';
import { CLOSING_MARKER, guardsFor, OPENING_MARKER } from './fence.js';
import { indentOf, isBlank, LIST_MARK, splitLines } from './lines.js';
import { renderBlank, renderHeading, type Style, styleOf } from './render.js';

export const LINKS_HEADING = 'More rules';
const TITLE = 'Coding rules from code review';
const TOPIC_ORDER: string[] = Object.values(TOPICS);

function rankOf(title: string): number {
  if (title === LINKS_HEADING) return TOPIC_ORDER.length + 1;
  return title.startsWith('`') ? TOPIC_ORDER.length : TOPIC_ORDER.indexOf(title.replace(/ rules$/, ''));
}

const letters = (lines: readonly string[]): string => lines.join('').replace(/[\s*+-]/g, '');
const isEmpty = (block: Block | undefined): boolean => block?.lines.every(isBlank) ?? false;

/** A working copy of a file's fenced section. Blocks that no call names keep their bytes and their order. */
export class Section {
  readonly style: Style;
  private readonly blocks: Block[];

  constructor(readonly file: AgentFile) {
    this.style = styleOf(file);
    this.blocks = [...(file.section ?? [renderBlank(this.style)])];
  }

  headings(): string[] {
    return this.blocks.flatMap((block) => (block.kind === 'heading' ? block.title : []));
  }

  /** `oldLines` are what we last wrote under the bullet. If a person changed those, they stay. */
  replace(bullet: Bullet, replacement: Bullet, oldLines: string[], newLines: string[]): void {
    const index = this.blocks.indexOf(bullet);
    const ours = letters(oldLines) === letters(newLines) ? undefined : this.countBelow(index, oldLines);
    this.blocks.splice(
      index,
      1 + (ours ?? 0),
      replacement,
      ...(ours === undefined ? [] : this.linesAsBlocks(newLines)),
    );
    this.separateAfter(index);
  }

  /** Takes a bullet out, with the `oldLines` that we wrote under it. Returns a person's notes under it, taken out too. */
  remove(bullet: Bullet, oldLines: string[] = [], isRule: (block: Block) => boolean = () => false): string[] {
    const index = this.blocks.indexOf(bullet);
    const notesStart = index + 1 + (this.countBelow(index, oldLines) ?? 0);
    const below = this.blocks.slice(notesStart, endOfItem(this.blocks, index));
    const notes = below.some(isRule) ? [] : below;
    this.blocks.splice(index, notesStart - index + notes.length);
    this.closeGap(index);
    return notes.flatMap((block) => block.lines);
  }

  /** Like `remove`, but the notes stay, outdented so that they do not read as notes on the bullet before. */
  removeKeepingNotes(bullet: Bullet, oldLines: string[] = [], isRule?: (block: Block) => boolean): void {
    const above = this.blocks[this.blocks.indexOf(bullet) - 1];
    const notes = this.remove(bullet, oldLines, isRule);
    if (notes.length === 0) return;
    const indent = new RegExp(`^(?:\\t| {1,${indentOf(notes.find((line) => !isBlank(line)) ?? '') || 1}})`);
    const outdented = this.linesAsBlocks(notes.map((line) => line.replace(indent, '')));
    const gap =
      isEmpty(above) || isEmpty(outdented[0]) || LIST_MARK.test(notes[0] ?? '') ? [] : [renderBlank(this.style)];
    const at = this.blocks.indexOf(above as Block) + 1;
    const trailing = isEmpty(this.blocks[at]) || this.blocks[at]?.kind === 'bullet' ? [] : [renderBlank(this.style)];
    this.blocks.splice(at, 0, ...gap, ...outdented, ...trailing);
  }

  /** Adds a bullet after the last one under a heading, which is created if need be. */
  append(heading: string, bullet: Bullet, linesBelow: string[] = []): void {
    const start = this.findOrAddHeading(heading);
    const end = this.endOfHeading(start);
    const items = this.blocks.flatMap((block, index) => {
      const isSibling = block.kind === 'bullet' && block.prefix.trimEnd() === bullet.prefix.trimEnd();
      return index > start && index < end && isSibling ? index : [];
    });
    const last = items.at(-1);
    let at = last === undefined ? end : endOfItem(this.blocks, last);
    while (isEmpty(this.blocks[at - 1])) at--;
    const isLoose = last === undefined || this.blocks.slice(last - Number(items.length > 1), at).some(isEmpty);
    const gap = isLoose ? [renderBlank(this.style)] : [];
    this.blocks.splice(at, 0, ...gap, bullet, ...this.linesAsBlocks(linesBelow));
    const after = endOfItem(this.blocks, at + gap.length);
    if (this.blocks[after]?.kind !== 'bullet' && !isEmpty(this.blocks[after]))
      this.blocks.splice(after, 0, renderBlank(this.style));
  }

  removeEmptyHeadings(titles: ReadonlySet<string | undefined>): void {
    for (let index = this.blocks.length - 1; index >= 0; index--) {
      const heading = this.blocks[index];
      if (heading?.kind !== 'heading' || !titles.has(heading.title)) continue;
      const end = this.endOfHeading(index);
      const next = this.blocks[end];
      const hasSubheading = next?.kind === 'heading' && next.level > heading.level;
      if (!hasSubheading && this.blocks.slice(index + 1, end).every(isEmpty)) this.blocks.splice(index, end - index);
    }
  }

  /** The whole file's text; undefined when nothing is left of it. `dropIfEmpty` takes an empty fence away. */
  toText(dropIfEmpty: boolean, house: HouseStyle): string | undefined {
    const { lines, fence, section, text } = this.file;
    const body = (): string => this.blocks.flatMap((block) => block.lines).join('');
    const holdsNothing = this.blocks.every(
      (block) => isEmpty(block) || (block.kind === 'heading' && block.title === TITLE),
    );
    if (section && !fence) return body();
    if (fence && holdsNothing && dropIfEmpty) return withoutLines(lines, fence.start, fence.end);
    if (fence ? body() === lines.slice(fence.open + 1, fence.close).join('') : holdsNothing) return text;

    const { eol } = this.style;
    const present = fence ? lines.slice(fence.start, fence.open + 1).join('') : '';
    const guarded = (inner: string): string =>
      guardsFor(house).reduceRight(
        (rest, [opener, closer]) => (present.includes(opener) ? rest : opener + eol + rest + closer + eol),
        inner,
      );
    if (fence) return [...lines.slice(0, fence.open + 1), guarded(body()), ...lines.slice(fence.close)].join('');

    // A file must open with a title to satisfy markdownlint. It is inside the fence so that it leaves with the rules.
    const title = lines.every(
      (line, index) => isBlank(line) || (this.file.isLiteral[0] && this.file.isLiteral[index] && !/^title/.test(line)),
    )
      ? eol + renderHeading(TITLE, 1, this.style).lines.join('')
      : '';
    return appendParagraph(text ?? '', OPENING_MARKER + eol + guarded(title + body()) + CLOSING_MARKER, eol);
  }

  private linesAsBlocks(lines: string[]): Block[] {
    return lines.map((line) => ({ kind: isBlank(line) ? 'blank' : 'other', lines: [line] }));
  }

  /** How many blocks under the bullet at `index` make up these lines; undefined if it does not start with them. */
  private countBelow(index: number, lines: readonly string[]): number | undefined {
    const below = this.blocks.slice(index + 1, endOfItem(this.blocks, index));
    const wanted = letters(lines);
    let seen = '';
    for (let amount = 0; amount <= below.length && seen.length <= wanted.length; amount++) {
      if (seen === wanted) return amount;
      seen += letters(below[amount]?.lines ?? []);
    }
    return undefined;
  }

  private endOfHeading(start: number): number {
    const next = this.blocks.findIndex((block, index) => index > start && block.kind === 'heading');
    return next < 0 ? this.blocks.length : next;
  }

  private findOrAddHeading(title: string): number {
    const existing = this.blocks.findIndex((block) => block.kind === 'heading' && block.title === title);
    if (existing >= 0) return existing;
    const rank = rankOf(title) < 0 ? TOPIC_ORDER.length - 0.5 : rankOf(title);
    const later = this.blocks.findIndex(
      (block) => block.kind === 'heading' && block.level === 2 && rankOf(block.title) > rank,
    );
    const at = later < 0 ? this.blocks.length : later;
    const gap = isEmpty(this.blocks[at - 1]) ? [] : [renderBlank(this.style)];
    this.blocks.splice(at, 0, ...gap, renderHeading(title, 2, this.style), renderBlank(this.style));
    return at + gap.length;
  }

  /** A code block inside an item needs a blank line after it. */
  private separateAfter(index: number): void {
    const end = endOfItem(this.blocks, index);
    const endsInCode = end > index + 1 && /^`{3,}$/.test(this.blocks[end - 1]?.lines[0]?.trim() ?? '');
    if (endsInCode && !isEmpty(this.blocks[end])) this.blocks.splice(end, 0, renderBlank(this.style));
  }

  private closeGap(index: number): void {
    const [above, below] = [this.blocks[index - 1], this.blocks[index]];
    if (isEmpty(above) && isEmpty(below)) this.blocks.splice(index, 1);
    // Text that followed the removed bullet must not become the rest of the one before it.
    const wouldJoin = above?.kind === 'bullet' && below?.kind === 'other' && indentOf(below.lines[0] ?? '') === 0;
    if (wouldJoin) this.blocks.splice(index, 0, renderBlank(this.style));
  }
}

/** Adds lines after one blank line, changing no existing byte. */
export function appendParagraph(text: string, paragraph: string, eol: string): string {
  const last = splitLines(text.replace(/^\uFEFF/, '').slice(-1000)).at(-1);
  const separator = last === undefined ? '' : (/[\r\n]$/.test(last) ? '' : eol) + (isBlank(last) ? '' : eol);
  return text + separator + paragraph + eol;
}

/** Undoes `appendParagraph`, blank line included. Undefined when only white space would remain. */
export function withoutLines(lines: readonly string[], first: number, last: number): string | undefined {
  const wasAppended = last === lines.length - 1 && /^[\r\n]+$/.test(lines[first - 1] ?? '');
  const rest = [...lines.slice(0, wasAppended ? first - 1 : first), ...lines.slice(last + 1)].join('');
  const byteOrderMark = first === 0 && lines[0]?.startsWith('\uFEFF') ? '\uFEFF' : '';
  return isBlank(rest) ? undefined : byteOrderMark + rest;
}
