import { getNodeValue, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';

const LONGEST_RECORD = 20_000;
const DEEPEST_NESTING = 100;

export interface JsonRecord {
  value: unknown;
  line: number;
  idSpan?: [start: number, end: number];
}

/** Reads JSON Lines, and what people save in their place: a JSON array, objects over several lines, trailing commas. */
export function readRecords(text: string, refuse: (line: number, problem: string) => never): JsonRecord[] {
  const lineAt = (offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;
  // Blanked rather than cut, so that offsets hold. Each PowerShell append can leave a byte-order mark.
  const plain = text.replace(/^[^\S\r\n]*(?:#.*)?|[^\S\r\n]+$/gm, (skipped) => ' '.repeat(skipped.length));
  const deepAt = plain.search(new RegExp(`(?:[[{](?:\\s|"[^"]{0,99}":)*){${DEEPEST_NESTING}}`));
  if (deepAt >= 0) refuse(lineAt(deepAt), 'not a JSON object.');
  const errors: ParseError[] = [];
  const top = parseTree(`[${plain}\n]`, errors, { allowTrailingComma: true })?.children ?? [];
  const nodes = top.flatMap((node) =>
    node.type === 'array' && node.children?.every(({ type }) => type === 'object') ? node.children : node,
  );

  const starts = new Set([...top, ...nodes].map(({ offset }) => offset));
  const fault = errors.find(
    ({ error, offset }) => !(printParseErrorCode(error) === 'CommaExpected' && starts.has(offset)),
  );
  if (fault) {
    const conflict = /^<{7} /m.exec(plain);
    if (conflict)
      refuse(
        lineAt(conflict.index),
        'unresolved git conflict. `braindump generate` resolves one that a merge left; otherwise keep the lines of both sides.',
      );
    const around = nodes.find(({ offset, length }) => offset < fault.offset && fault.offset <= offset + length);
    refuse(lineAt((around ?? fault).offset - 1), 'not valid JSON; mind the brackets, and use straight quotes.');
  }
  return nodes.map((node) => {
    const line = lineAt(node.offset - 1);
    if (node.length > LONGEST_RECORD)
      refuse(line, `this override is over ${LONGEST_RECORD} characters. Shorten the rule.`);
    const id = node.children?.find(({ children }) => children?.[0]?.value === 'id')?.children?.[1];
    return { value: getNodeValue(node), line, idSpan: id && [id.offset - 1, id.offset - 1 + id.length] };
  });
}
