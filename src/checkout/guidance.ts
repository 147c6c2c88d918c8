import { isProse } from './file-kinds.js';

/** Lines of a tracked file. */
export interface Passage {
  path: string;
  /** Of its first line, counted from 1. */
  line: number;
  text: string;
}

const GUIDE =
  /(?:^|\/)[^/]*(?:contribut(?:ing|e)|hacking|style|guidelines?|conventions?|develop(?:ing|ment|er)|dev-?guide|(?<![a-z])coding|pull_request_template)[^/]*$|(?:^|\/)(?:contribut(?:ing|e)|dev-?guide)\/|^readme[^/]*$/i;
const LONGEST_PASSAGE = 600;

export function isGuide(path: string): boolean {
  return GUIDE.test(path) && (isProse(path) || /(?:^|\/)[A-Z_]+(?:\.txt)?$/.test(path));
}

/** Paragraphs and list items. A heading stays with the text that follows it. */
export function splitPassages(path: string, lines: readonly string[]): Passage[] {
  const passages: Passage[] = [];
  let open: Passage | undefined;
  for (const [index, raw] of lines.entries()) {
    const text = raw.trim();
    if (/^[-=~^*`]{3,}$/.test(text)) continue;
    const isOnlyHeading = open !== undefined && /^#+ [^\n]*$/.test(open.text);
    const startsAnew = !text || /^(?:[-*+]|\d+[.)]|#+) /.test(text) || (open?.text.length ?? 0) > LONGEST_PASSAGE;
    if (startsAnew && !isOnlyHeading) open = undefined;
    if (!text) continue;
    if (open) open.text += `\n${text}`;
    else {
      open = { path, line: index + 1, text };
      passages.push(open);
    }
  }
  return passages.map((passage) => ({ ...passage, text: passage.text.replaceAll('\n', ' ') }));
}
