import { stripInvisible } from '../text/plain-text.js';

const MAY_HIDE_TEXT = /<!--|\]:/;
const TOKEN = new RegExp(
  [
    /^(?<fence> {0,3}(?:`{3,}(?=[^`\n]*$)|~{3,}))/,
    /^(?<tag> {0,3}<\/?[a-z][a-z\d-]{0,30}(?=[\s/>]))/,
    /^(?<definition> {0,3}\[[^\]\n]{1,100}\]: {0,9}(?:#|<>)(?: [^\n]*)?$)/,
    /(?<comment><!--)/,
    /(?<span>`+)/,
    /\\[\\`]/,
  ]
    .map((part) => part.source)
    .join('|'),
  'gim',
);

/** Undefined for a block that is not closed, or that may end early with the list item it is indented under. */
function endOfFence(text: string, opening: string, from: number): number | undefined {
  const fence = opening.trimStart();
  const indent = opening.length - fence.length;
  const lines = /\n( *)([^\n]*)/g;
  lines.lastIndex = from;
  for (let match = lines.exec(text); match; match = lines.exec(text)) {
    const [, spaces = '', rest = ''] = match;
    if (rest !== '' && spaces.length < indent) return undefined;
    if (spaces.length < indent + 4 && rest.startsWith(fence) && /^(?:`+|~+)$/.test(rest.trimEnd()))
      return lines.lastIndex;
  }
  return undefined;
}

/** Undefined unless the span closes on its own line. */
function endOfSpan(text: string, ticks: string, from: number): number | undefined {
  const stops = /`+|\n/g;
  stops.lastIndex = from;
  for (let match = stops.exec(text); match && match[0] !== '\n'; match = stops.exec(text)) {
    if (match[0] === ticks) return stops.lastIndex;
  }
  return undefined;
}

function indexOrEnd(text: string, sought: string, from: number): number {
  const index = text.indexOf(sought, from);
  return index < 0 ? text.length : index;
}

/** Code is shown as typed, so a comment there stays. Where it is unclear whether text is code, the comment goes. */
function stripHidden(text: string): string {
  let visible = '';
  let copied = 0;
  let unclearUntil = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const { fence, tag, definition, comment, span } = match.groups ?? {};
    const after = TOKEN.lastIndex;
    if (comment || definition) {
      visible += text.slice(copied, match.index);
      copied = comment ? indexOrEnd(text, '-->', match.index + 2) + 3 : after;
      TOKEN.lastIndex = copied;
      // In HTML, Markdown is off: after a comment for the rest of the line, after a tag for the paragraph.
      if (copied >= unclearUntil) unclearUntil = indexOrEnd(text, '\n', copied);
      continue;
    }
    if (match.index < unclearUntil) continue;
    if (tag) {
      unclearUntil = indexOrEnd(text, '\n\n', after);
    } else if (fence || span) {
      const end = fence ? endOfFence(text, fence, after) : endOfSpan(text, match[0], after);
      if (end) TOKEN.lastIndex = end;
      else unclearUntil = fence ? text.length : indexOrEnd(text, '\n\n', after);
    }
  }
  return visible + text.slice(copied);
}

/** What a reader of the comment on GitHub sees of its Markdown. */
export function visibleText(body: string): string {
  // Comments go first: an invisible character must not turn, by vanishing, plain backticks into a code fence.
  if (!MAY_HIDE_TEXT.test(body)) return stripInvisible(body).trim();
  // A pattern's `^` also matches after these two separators, where Markdown starts no line.
  return stripInvisible(stripHidden(body.replace(/\r\n?/g, '\n').replace(/[\u2028\u2029]/g, ' '))).trim();
}
