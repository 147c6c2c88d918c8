import { splitLines } from './markdown-lines.js';

const FOLD_START = /<details[\s>]/i;
const FOLD_END = /<\/details>/i;
/** Languages in Latin letters cannot be told by their script, so the fold's title has to name one. */
const TRANSLATION_TITLE =
  /^(?:(?:in|en|em|auf|version|versión|versão|versione|tiếng|bahasa) )?(?:translation|translated|übersetzung|traduction|traducción|tradução|traduzione|deutsch|français|française|español|português|italiano|nederlands|polski|türkçe|việt|indonesia|german|french|spanish|portuguese|italian|dutch|polish|turkish|vietnamese|indonesian|chinese|japanese|korean|russian)(?: (?:version|translation|fassung))?$/i;

/** Whether a good part of the words is in another script than Latin. Such text holds many Latin names from the code. */
function isInOtherScript(markdown: string): boolean {
  const prose = splitLines(markdown)
    .flatMap(({ text, isCode }) => (isCode ? [] : text.replace(/`[^`]*`|<[^<>]*>/g, '')))
    .join('\n');
  const count = (letters: RegExp): number => prose.match(letters)?.length ?? 0;
  return count(/[^\p{Script=Latin}\P{L}]/gu) * 4 > count(/\p{Script=Latin}/gu);
}

function isTranslation(fold: string): boolean {
  const title = /<summary>(.{0,100}?)<\/summary>/is.exec(fold)?.[1] ?? '';
  return TRANSLATION_TITLE.test(title.replace(/<[^<>]*>|[^\p{L} ]/gu, '').trim()) || isInOtherScript(fold);
}

/** Cuts a comment into its `<details>` blocks and the text around them. The pieces add up to the whole. */
function splitFolds(markdown: string): { text: string; isFold: boolean }[] {
  const pieces = [{ text: '', isFold: false }];
  const append = (text: string): void => {
    (pieces.at(-1) as { text: string }).text += text;
  };
  let depth = 0;
  for (const { text, isCode } of splitLines(markdown)) {
    // Code spans are split off too, so that a tag inside one is not taken for a fold.
    for (const part of isCode ? [text] : text.split(/(`[^`]*`|<\/?details(?: [^<>]*)?>)/i)) {
      const isTag = !isCode && part.startsWith('<');
      if (isTag && FOLD_START.test(part) && depth++ === 0) pieces.push({ text: '', isFold: true });
      append(part);
      if (isTag && FOLD_END.test(part) && depth > 0 && --depth === 0) pieces.push({ text: '', isFold: false });
    }
    append('\n');
  }
  return pieces;
}

/** A comment without the translation folded under it, which would make the whole pass for another language. */
export function withoutFoldedTranslation(markdown: string): string {
  if (!FOLD_START.test(markdown)) return markdown;
  const pieces = splitFolds(markdown);
  const join = (some: typeof pieces): string =>
    some
      .map(({ text }) => text)
      .join('')
      .trim();
  const request = join(pieces.filter(({ isFold }) => !isFold));
  if (request === '' || isInOtherScript(request)) return markdown;
  const kept = pieces.filter(({ text, isFold }) => !isFold || !isTranslation(text));
  return kept.length === pieces.length ? markdown : join(kept);
}
