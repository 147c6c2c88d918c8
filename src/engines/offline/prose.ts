/** One sentence of a comment. Patterns read `masked`, where each piece of code is one word such as `c0de3`. */
interface Sentence {
  masked: string;
  /** With its code, in backticks. */
  plain: string;
}

export interface Prose {
  sentences: Sentence[];
  /** What the masks stand for. */
  code: string[];
  /** The lines of the first suggestion block; none for a deletion. */
  suggestion?: string[];
}

export const CODE = String.raw`c0de\d+`;
/** Stands for a link, a commit, an issue or a person: something a rule cannot carry. */
export const REFERENCE = 'r3f';

const MASK = new RegExp(CODE, 'g');
/** Requests come early, and what follows is mostly argument. */
const CHARACTERS_READ = 1500;
const LONGEST_SENTENCE = 400;
const FENCE = /^\s{0,8}(`{3,}|~{3,})\s?([\w+#-]*)[^`]*$/;
const REFERENCES =
  /https?:\/\/[^\s)>]+|(?<![\w`])@[\w/-]+|(?<![\w&])#\d+\b|\b(?=[a-f]{0,39}\d)(?=\d{0,39}[a-f])[\da-f]{7,40}\b/g;
const CODE_SPAN = /``(.{1,200}?)``|`([^`\n]{1,200})`/g;
const NAME = /(?<![\w./$-])(?:--|[._$]{0,2})[A-Za-z][\w$]*(?:(?:\.|::|->|\/|-)[\w$]+)*(?:\(\))?/g;
const LOOKS_LIKE_CODE =
  /_|\(\)|::|^--|^[a-z]{2,}[A-Z]|\w\w\.(?:[A-Za-z]\w|[ch]$)|^\.[A-Za-z][a-z]{2}|c0de|^[A-Z][a-z]+[A-Z][a-z]+[A-Z]/;
const OPERATOR =
  /(?<=\b(?:use|prefer|avoid|of|than|over|not|the) )(?:[!=]==?|\+=|\?[?.]|!!|&&|\|\||\?(?= operator))(?=[ .,;]|$)/gi;
const SENTENCE_END = /(?<=[.?!])(?<!\b(?:e\.g|i\.e|etc|vs|cf|eg|ie)\.)[)"]?\s+|\n/i;

export function unmask(masked: string, code: readonly string[]): string {
  return masked.replace(MASK, (mask) => `\`${code[Number(mask.slice(4))]}\``);
}

export function codeIn(masked: string, code: readonly string[]): string[] {
  return (masked.match(MASK) ?? []).map((mask) => code[Number(mask.slice(4))] ?? '');
}

/** Separates what a reviewer wrote from what they quoted or pasted. */
function splitBlocks(body: string): { text: string; suggestion?: string[] } {
  const text: string[] = [];
  let suggestion: string[] | undefined;
  let block: { fence: string; lines: string[] } | undefined;
  for (const line of body.split('\n')) {
    if (block) {
      if (line.trim().startsWith(block.fence)) block = undefined;
      else block.lines.push(line);
      continue;
    }
    const [, fence, language] = (line.length < LONGEST_SENTENCE && FENCE.exec(line)) || [];
    if (fence) {
      block = { fence, lines: [] };
      if (language === 'suggestion') suggestion ??= block.lines;
    } else if (!line.trimStart().startsWith('>')) text.push(line);
  }
  return { text: text.join('\n').slice(0, CHARACTERS_READ), suggestion };
}

export function readProse(body: string): Prose {
  const { text, suggestion } = splitBlocks(body);
  const code: string[] = [];
  const mask = (piece: string): string => `c0de${code.push(piece) - 1}`;
  const maskNames = (words: string): string =>
    words
      .replace(REFERENCES, REFERENCE)
      .replace(/(?<![\w*])(\*{1,2}|_)([A-Za-z][A-Za-z ',]{0,80}:?)\1(?![\w*])/g, '$2')
      .replace(NAME, (name) => (LOOKS_LIKE_CODE.test(name) ? mask(name) : name))
      .replace(OPERATOR, mask);

  const linkless = text.replace(/[‘’]/g, "'").replace(/!?\[([^\]\n]{0,200})\]\([^)\s]{1,500}\)/g, '$1');
  let masked = '';
  let position = 0;
  for (const span of linkless.matchAll(CODE_SPAN)) {
    masked += maskNames(linkless.slice(position, span.index)) + mask((span[1] ?? span[2] ?? '').trim());
    position = span.index + span[0].length;
  }
  masked += maskNames(linkless.slice(position));

  const sentences = masked
    .split(SENTENCE_END)
    .map((words) => words.replace(/\s+/g, ' ').replace(/^ ?(?:[-*+] |\d\. )?| $/g, ''))
    .filter((words) => words && words.length <= LONGEST_SENTENCE)
    .map((words) => ({ masked: words, plain: unmask(words, code) }));
  return { sentences, code, suggestion };
}
