import { posix } from 'node:path';
import { stripHtmlComments, stripInvisible } from '../text/plain-text.js';

// Anything that Markdown, an agent's importer or GitHub would act on, or that a formatter would escape.
const ACTIVE = /[*<>[\]\\~|`]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|@\S|&#?\w+;|:\/\/|www\.|\$|\{[{%]|::/iu;
const OPENS_A_BLOCK = /^(?:#|[-+=]+$|\d+[.)]$)/;

export function codeSpan(code: string): string {
  const longestRun = Math.max(0, ...(code.match(/`+/g) ?? []).map((run) => run.length));
  const ticks = '`'.repeat(longestRun + 1);
  const padding = code.startsWith('`') || code.endsWith('`') ? ' ' : '';
  return ticks + padding + code + padding + ticks;
}

/** One line that can close no fence and forge no marker. Its Markdown is kept, as suits a person's own words. */
export function oneLine(text: string): string {
  const withoutMarkers = stripInvisible(text)
    .replace(/\s+/g, ' ')
    .replace(/<!-- ?(?:\/?braindump|rule:)[^<>]{0,200}-->/gi, '');
  return mapProse(withoutMarkers, stripHtmlComments).replace(/ +/g, ' ').trim();
}

/** Splits into prose (even indexes) and code spans (odd indexes). */
function splitCode(text: string): string[] {
  const runs = [...text.matchAll(/`+/g)];
  const closers = new Map<number, number>();
  const latest = new Map<number, number>();
  for (let index = runs.length - 1; index >= 0; index--) {
    const length = runs[index]?.[0].length ?? 0;
    closers.set(index, latest.get(length) ?? -1);
    latest.set(length, index);
  }
  const parts: string[] = [];
  let position = 0;
  for (const [index, run] of runs.entries()) {
    const closer = runs[closers.get(index) ?? -1];
    if (run.index < position || !closer) continue;
    const end = closer.index + closer[0].length;
    parts.push(text.slice(position, run.index), text.slice(run.index, end));
    position = end;
  }
  return [...parts, text.slice(position)];
}

export function mapProse(text: string, change: (prose: string) => string): string {
  return splitCode(text)
    .map((part, index) => (index % 2 ? part : change(part)))
    .join('');
}

export function withoutCode(text: string): string {
  return splitCode(text)
    .filter((_, index) => index % 2 === 0)
    .join(' ');
}

function quoteWord(word: string): string {
  if (!ACTIVE.test(word)) return word;
  const lead = /^["(]*/.exec(word)?.[0] ?? '';
  let end = word.length;
  while (end > lead.length && '.,;:!?"'.includes(word.charAt(end - 1))) end--;
  if (word.charAt(end - 1) === ')' && !word.includes('(', lead.length)) end--;
  const core = word.slice(lead.length, end);
  return core && !ACTIVE.test(word.slice(end)) ? lead + codeSpan(core) + word.slice(end) : codeSpan(word);
}

/**
 * Untrusted words as one line of inert Markdown: no markup but code spans. A word that would be a link, tag, import,
 * mention or emphasis goes into a code span, which reads better than backslashes and which formatters leave alone.
 */
export function inertMarkdown(text: string): string {
  const plain = mapProse(oneLine(text), (prose) =>
    prose.replaceAll('`', '').replace(/(?<!\S)\*\*([\p{L} ]{1,80})\*\*/gu, '$1'),
  );
  const parts = splitCode(plain).flatMap((part, index) => {
    if (index % 2 === 0)
      return splitCode(part.replace(/\S+/g, quoteWord)).map((piece, at) => ({ piece, isCode: at % 2 === 1 }));
    return [{ piece: part, isCode: true }];
  });

  let result = '';
  for (const { piece, isCode } of parts) {
    const ticks = /^`*/.exec(piece)?.[0].length ?? 0;
    const code = isCode
      ? piece
          .slice(ticks, piece.length - ticks)
          .trim()
          .replaceAll('<!--', '<! --')
      : '';
    // Two spans that touch would read as one longer run of backticks.
    result += isCode ? code && (result.endsWith('`') ? ' ' : '') + codeSpan(code) : piece;
  }
  const words = result.trim().split(/ +/);
  const start = words.findIndex((word) => !OPENS_A_BLOCK.test(word) || /^#+[\p{L}\p{N}]/u.test(word));
  return start < 0
    ? ''
    : words
        .slice(start)
        .join(' ')
        .replace(/^#+[^\s`]*(?= |$)/, codeSpan)
        .replace(/^#+/, '');
}

export function relativeLink(from: string, to: string): string {
  return encodeURI(posix.relative(`/${posix.dirname(from)}`, `/${to}`)).replace(
    /[()]/g,
    (bracket) => `%${bracket.charCodeAt(0).toString(16)}`,
  );
}

/** In a pull request's body a mention pings someone, and "fixes #12" closes an issue. */
export function quiet(text: string): string {
  return mapProse(inertMarkdown(text), (prose) => prose.replace(/(?:#|GH-)\d+/gi, codeSpan));
}

/** Whether an address can stand in a Markdown link as it is. */
export function isPlainLink(url: string): boolean {
  return /^https?:\/\/[\w.:/#%-]+$/.test(url);
}
