import { codeSpan } from '../rulebook/markdown.js';
import type { Examples } from '../rulebook/rule.js';
import type { AgentFile } from './agent-file.js';
import { type Block, type Bullet, type Heading, markerFor } from './blocks.js';
import { usualEnding } from './lines.js';

/** The conventions of the file we write into, which new lines follow so that its linter stays quiet. */
export interface Style {
  eol: string;
  bulletPrefix: string;
  underlinesHeadings: boolean;
}

export function styleOf(file: AgentFile): Style {
  const first = (isWanted: (block: Block) => boolean): Block | undefined =>
    file.section?.find(isWanted) ?? file.outside.find(isWanted);
  const mark =
    (first((block) => block.kind === 'bullet' && /^[-*+]/.test(block.prefix)) as Bullet | undefined)?.prefix[0] ?? '-';
  return {
    eol: usualEnding(file.fence ? file.lines.slice(file.fence.open, file.fence.close) : file.lines),
    bulletPrefix: `${mark} `,
    underlinesHeadings: first((block) => block.kind === 'heading')?.lines.length === 2,
  };
}

export function renderBlank({ eol }: Style): Block {
  return { kind: 'blank', lines: [eol] };
}

export function renderHeading(title: string, level: number, { eol, underlinesHeadings }: Style): Heading {
  const lines = underlinesHeadings
    ? [title, (level === 1 ? '=' : '-').repeat(title.length)]
    : [`${'#'.repeat(level)} ${title}`];
  return { kind: 'heading', lines: lines.map((line) => line + eol), level, title };
}

/** The marker ends the line, where formatters leave it alone. `previous` keeps a rewritten bullet's layout. */
export function renderBullet(words: string, id: number | undefined, style: Style, previous?: Bullet): Bullet {
  const prefix = previous?.prefix ?? style.bulletPrefix;
  const markerLines = id !== undefined && previous?.id === id ? previous.markerLines : [];
  const marker = id === undefined || markerLines.length > 0 ? '' : ` ${markerFor(id)}`;
  return {
    kind: 'bullet',
    lines: [...markerLines, prefix + words + marker + style.eol],
    prefix,
    words,
    id,
    markerLines,
    line: 0,
  };
}

/** The lines that go under a bullet. */
export function renderExamples(examples: Examples | undefined, { prefix }: Bullet, style: Style): string[] {
  const labelled = Object.entries({ Bad: examples?.bad, Good: examples?.good }).filter(([, code]) => code);
  const needsBlocks = labelled.some(([, code]) => code?.includes('\n'));
  const lines = labelled.flatMap(([label, code = '']) => {
    if (!needsBlocks) return [`${style.bulletPrefix}${label}: ${codeSpan(code.replace(/\s+/g, ' '))}`];
    const ticks = '`'.repeat(Math.max(3, ...(code.match(/`+/g) ?? []).map((run) => run.length + 1)));
    const body = code.split('\n').map((line) => line.replaceAll('\t', '    ').trimEnd());
    return ['', `${label}:`, '', `${ticks}text`, ...body, ticks];
  });
  return lines.map((line) => (line && ' '.repeat(prefix.length) + line) + style.eol);
}
