import { z } from 'zod';
import { type Category, TOPICS } from '../../rulebook/topics.js';
import { keywords, withReason } from '../../rulebook/wording.js';
import { clipLine, stripHtmlComments, stripInvisible } from '../../text/plain-text.js';

export const USUAL_LENGTH = 200;
const LONGEST_INSTRUCTION = 300;
const LINK_START =
  /\b[a-z][a-z+.-]{1,15}:\/\/|\bwww\.|\/\/(?=[\w-]{1,63}\.[a-z]{2})|\b(?=[\w-]{1,63}\.(?:com|org|net|io|dev|app|xyz)\/)/;
const LINK = new RegExp(`(?:${LINK_START.source})[^\\s<>()[\\]\`"']*[^\\s<>()[\\]\`"'.,;:!?]`, 'gi');
const MARKDOWN_LINK = /!?\[([^[\]]*)\]\(([^()\s]*)\)/g;
/** Names that stand for any name, as in `foo_create`. */
const PLACEHOLDER = /^(?:foo|bar|baz|x+|y|n|t|name|type|module|my)$/i;

/** From the rule most worth writing to the least. */
export const KINDS = ['policy', 'project', 'general', 'minor'] as const;
export type Kind = (typeof KINDS)[number];

/** The fields that every answer has for a rule, beside `rule` itself. */
export const judgementFields = {
  why: z.string().nullable().default(null),
  category: z.enum(Object.keys(TOPICS) as [Category, ...Category[]]),
  kind: z.enum(KINDS),
};

export function checkLength(rule: string | null, field: string): string[] {
  if (rule === null || (rule.trim() && rule.length <= LONGEST_INSTRUCTION)) return [];
  return [`${field}: has ${rule.trim().length} characters; write one sentence of at most ${USUAL_LENGTH}`];
}

/** Names in the text that only code would have: with an underscore or an inner capital, or a file name. */
function findIdentifiers(text: string): string[] {
  const withoutLinks = text.replace(LINK, ' ');
  const code = withoutLinks.match(/`[^`]+`/g)?.join(' ') ?? '';
  const prose = withoutLinks.replace(/`[^`]+`/g, ' ');
  return [
    ...(code.match(/\w+/g) ?? []).filter((word) => /[a-z\d]_|_[a-z]/i.test(word) || /[a-z][A-Z]/.test(word)),
    ...(code.match(/[\w.-]+/g) ?? []).filter((word) => /^[\w-]{3,}\.[a-z]{1,4}$/.test(word)),
    ...(code.match(/[\w.-]+(?=\/)|(?<=\/)[\w-]+/g) ?? []),
    ...(prose.match(/\w+/g) ?? []).filter((word) => /[a-z\d]_[a-z]/i.test(word)),
  ].filter((name) => !/^(?:snake_case|camelCase|PascalCase|(?:SCREAMING_|UPPER_)(?:SNAKE_)?CASE)$/i.test(name));
}

function inventsIdentifier(text: string, source: string): boolean {
  const known = source.toLowerCase();
  const occurs = (name: string): boolean => known.includes(name.toLowerCase());
  return findIdentifiers(text).some((name) => {
    const parts = name.split(/[_.]|(?<=[a-z])(?=[A-Z])/).filter(Boolean);
    const isPattern = parts.some((part) => PLACEHOLDER.test(part));
    return !occurs(name) && !(isPattern && parts.every((part) => PLACEHOLDER.test(part) || occurs(part)));
  });
}

function dropLinks(text: string, source: string): string {
  const allowed = new Set(source.match(LINK));
  return (
    text
      .replace(MARKDOWN_LINK, (link, words: string, target: string) =>
        // `handlers[0](event)` is code, not a link.
        allowed.has(target) || !/[/:.]/.test(target) ? link : words,
      )
      // A module path such as `host.com/team/name` may be the start of a longer one in the sources.
      .replace(LINK, (link) =>
        allowed.has(link) || (!/\/\/|^www\./i.test(link) && source.includes(link)) ? link : '\0',
      )
      .replace(/ ?[(<`]?(?:\b(?:see|at|from|per|in) )?\0[)>`]?/g, '')
      .replace(/[ ,;:]+$/, '')
  );
}

/**
 * A model's words as a bullet that its sources bear out. A link they lack is cut, as is a reason that invents an
 * identifier or makes the bullet too long. Undefined when the instruction itself invents one.
 */
export function groundWords(
  { rule, why }: { rule: string; why: string | null },
  sources: { identifiers: string; links: string },
): string | undefined {
  const [instruction = '', reason = ''] = [rule, why ?? ''].map((text) =>
    dropLinks(clipLine(stripHtmlComments(stripInvisible(text)), LONGEST_INSTRUCTION), sources.links),
  );
  if (!instruction || inventsIdentifier(instruction, sources.identifiers)) return undefined;
  const whole = withReason(instruction, reason.replace(/^because /i, ''));
  return whole.length > USUAL_LENGTH || inventsIdentifier(reason, sources.identifiers)
    ? withReason(instruction)
    : whole;
}

/** From 0 to 1: how much of the text's vocabulary comes from `theirs` and not from `ours`. */
export function borrowedShare(text: string, theirs: string, ours: string): number {
  const [words, foreign, own] = [keywords(text), keywords(theirs), keywords(ours)];
  return [...words].filter((word) => foreign.has(word) && !own.has(word)).length / Math.max(1, words.size);
}
