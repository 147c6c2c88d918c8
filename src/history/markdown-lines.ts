const FENCE = /^\s{0,8}(`{3,}(?=[^`]*$)|~{3,})/;

/** The lines of a comment. `isCode` holds for a fenced block and its fences. */
export function splitLines(markdown: string): { text: string; isCode: boolean }[] {
  let fence: string | undefined;
  return markdown.split(/\r\n?|\n/).map((text) => {
    const wasOpen = fence !== undefined;
    if (fence === undefined) fence = FENCE.exec(text)?.[1];
    else if (text.trimStart().startsWith(fence)) fence = undefined;
    return { text, isCode: wasOpen || fence !== undefined };
  });
}
