import { stripInvisible } from '../workspace/plain-text.js';

const MAY_HIDE_TEXT = /<!--|\]:/;
const TOKEN = new RegExp(
  [
    /^ {0,3}(?<fence>`{3,}(?=[^`\n]*$)|~{3,})/,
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

function endOfFence(text: string, fence: string, from: number): number {
  const closers = /\n {0,3}(`{3,}|~{3,})[ \t]*(?=\n|$)/g;
  closers.lastIndex = from;
  for (let match = closers.exec(text); match; match = closers.exec(text)) {
    if (match[1]?.startsWith(fence)) return closers.lastIndex;
  }
  return text.length;
}

/** A span counts only when it closes on its own line; otherwise its backticks are plain text. */
function endOfSpan(text: string, ticks: string, from: number): number {
  const stops = /`+|\n/g;
  stops.lastIndex = from;
  for (let match = stops.exec(text); match && match[0] !== '\n'; match = stops.exec(text)) {
    if (match[0] === ticks) return stops.lastIndex;
  }
  return from;
}

function indexOrEnd(text: string, sought: string, from: number): number {
  const index = text.indexOf(sought, from);
  return index < 0 ? text.length : index;
}

/** Code is shown as typed, so a comment there stays. Where it is unclear whether text is code, the comment goes. */
function stripHidden(text: string): string {
  let visible = '';
  let copied = 0;
  let rawHtmlEnd = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const { fence, tag, definition, comment, span } = match.groups ?? {};
    if (comment || definition) {
      visible += text.slice(copied, match.index);
      copied = comment ? indexOrEnd(text, '-->', match.index + 2) + 3 : TOKEN.lastIndex;
      TOKEN.lastIndex = copied;
    } else if (match.index >= rawHtmlEnd) {
      // From a tag to the next blank line Markdown is off, and backticks make nothing visible.
      if (tag) rawHtmlEnd = indexOrEnd(text, '\n\n', match.index);
      else if (fence) TOKEN.lastIndex = endOfFence(text, fence, TOKEN.lastIndex);
      else if (span) TOKEN.lastIndex = endOfSpan(text, span, TOKEN.lastIndex);
    }
  }
  return visible + text.slice(copied);
}

/** What a reader of the comment on GitHub sees of its Markdown. */
export function visibleText(body: string): string {
  // Comments go first: an invisible character must not turn, by vanishing, plain backticks into a code fence.
  return stripInvisible(MAY_HIDE_TEXT.test(body) ? stripHidden(body.replace(/\r\n?/g, '\n')) : body).trim();
}
