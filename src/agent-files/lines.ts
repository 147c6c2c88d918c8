/** Splits text into lines that keep their endings, so that joining them gives back every byte. */
export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+$/g) ?? [];
}

export function isBlank(line: string): boolean {
  return line.trim() === '';
}

export function indentOf(line: string): number {
  let indent = 0;
  for (let at = 0; at < line.length && ' \t\u00a0'.includes(line[at] as string); at++)
    indent += line[at] === '\t' ? 4 : 1;
  return indent;
}

/** The ending that most of these lines have. */
export function usualEnding(lines: readonly string[]): string {
  const ending = (suffix: string): number => lines.reduce((sum, line) => sum + Number(line.endsWith(suffix)), 0);
  const feeds = ending('\n');
  if (ending('\r') > feeds) return '\r';
  return 2 * ending('\r\n') > feeds ? '\r\n' : '\n';
}

/** Text pasted from a web page or a chat has no-break spaces, and sometimes a printed bullet. */
export const LIST_MARK = /^([^\S\r\n\uFEFF]*)([-*+•]|\d{1,9}[.)])[^\S\r\n]+(?=\S)/;

export interface Literals {
  /** For each line, whether it is front matter or part of a code block or long comment, where markup is only text. */
  isLiteral: boolean[];
  /** The index of a line that opens a code block or comment which the file never closes. */
  unclosedAt?: number;
}

function frontMatterLength(lines: readonly string[]): number {
  const delimiter = lines[0]?.trim();
  if (delimiter !== '---' && delimiter !== '+++') return 0;
  return lines.findIndex((line, index) => index > 0 && line.trimEnd() === delimiter) + 1;
}

export function findLiterals(lines: readonly string[]): Literals {
  const bodyStart = frontMatterLength(lines);
  const isLiteral = lines.map((_, index) => index < bodyStart);
  let open: { at: number; closer: RegExp; listIndent: number } | undefined;
  let listIndent = 0;

  for (let index = bodyStart; index < lines.length; index++) {
    const line = lines[index]?.replace(/^\uFEFF/, '') ?? '';
    const indent = indentOf(line);
    // A code block inside a list item ends with the item.
    if (open && !isBlank(line) && indent < open.listIndent) open = undefined;
    if (open) {
      isLiteral[index] = true;
      if (indent < open.listIndent + 4 && open.closer.test(line.trim())) open = undefined;
      continue;
    }
    if (isBlank(line)) continue;
    const mark = LIST_MARK.exec(line)?.[0];
    if (mark) listIndent = mark.replaceAll('\t', '    ').length;
    else if (indent < listIndent) listIndent = indent < 2 ? 0 : indent;

    const content = line.slice(mark?.length).trim();
    const run = /^(?:`{3,}(?=[^`]*$)|~{3,})/.exec(content)?.[0];
    const isPre = /^<pre[\s>]/i.test(content) && !/<\/pre>/i.test(content);
    const isComment = line.startsWith('<!--') && !line.includes('-->');
    if ((run || isPre || isComment) && indent < listIndent + 4) {
      const closer = run ? new RegExp(`^${run[0]}{${run.length},}$`) : isPre ? /<\/pre>/i : /-->/;
      open = { at: index, closer, listIndent };
      isLiteral[index] = true;
    }
  }
  return { isLiteral, unclosedAt: open?.listIndent === 0 ? open.at : undefined };
}
