import type { Passage } from '../../checkout/guidance.js';
import type { Survey } from '../../checkout/survey.js';
import { readProse, unmask } from './prose.js';
import { standsAlone } from './standalone.js';
import { isCommentLine } from './suggestion.js';
import { isVerb } from './verbs.js';

const LINES_READ = 30;
const WORDS = { least: 4, most: 18 };
const COMMENT_MARKS = /^\s*(?:\/\/[/!]?|\/\*[*!]?|\*(?!\/)|#|--+)|\*\/\s*$/g;
/** Words that lean on the parameter list, which a rule does not show. */
const NEEDS_SIGNATURE = /\b(?:given|specified|provided|passed|another|(?<!')[b-z])\b/;

/** A helper with a catch needs a condition, which its comment does not give. */
const HAS_A_CATCH = /\b(?:without|not|no|unsafe|unchecked|internal|legacy)\b/;

function commentAbove(lines: readonly string[], line: number): string {
  const above = lines.slice(Math.max(0, line - 1 - LINES_READ), line - 1).filter((text) => !/^\s*(?:@|#\[)/.test(text));
  const start = above.findLastIndex((text) => !isCommentLine(text)) + 1;
  return above
    .slice(start)
    .map((text) => text.replace(COMMENT_MARKS, '').trim())
    .join('\n');
}

function docstringBelow(lines: readonly string[], line: number): string | undefined {
  const below = lines.slice(line - 1, line + LINES_READ).join('\n');
  return /^\s*(?:async )?def .*?:\n\s*(?:r?"""(.*?)""")?/s.exec(below)?.[1];
}

/** What a helper's own comment says it is for, in words that can follow "Use `name` to". */
export function readPurpose(name: string, { path, line }: Passage, survey: Survey): string | undefined {
  const lines = survey.readLines(path);
  const comment = docstringBelow(lines, line) ?? commentAbove(lines, line);
  const paragraph = (comment.trim().split(/\n\s*\n|\n\s*[@:]/)[0] ?? '').replace(/\s+/g, ' ');
  const { sentences, code } = readProse(paragraph.startsWith(`${name} `) ? paragraph.slice(name.length) : paragraph);
  const [first = '', ...rest] = (sentences[0]?.masked ?? '').replace(/\.$/, '').split(' ');
  const opening = first.toLowerCase();
  const verb = [opening, opening.replace(/s$/, ''), opening.replace(/es$/, '')].find(isVerb);
  if (!verb || rest.length + 1 < WORDS.least || rest.length + 1 > WORDS.most) return undefined;
  const words = [verb === 'return' ? 'get' : verb, ...rest].join(' ');
  // "Reads a file and returns its size" has a second verb, which would not fit after "to".
  const isUnfit =
    NEEDS_SIGNATURE.test(words) ||
    HAS_A_CATCH.test(words) ||
    /\b(?:and|or) [a-z]+s (?:an?|the|it|its|true|\d)\b/.test(words);
  return standsAlone(words) && !isUnfit ? unmask(words, code) : undefined;
}
