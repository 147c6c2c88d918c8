import { inertMarkdown } from '../rulebook/markdown.js';
import type { RuleInForce } from '../rulebook/rule.js';
import { clip, clipLine, stripInvisible } from '../text/plain-text.js';
import type { DiffLine } from './hunks.js';

const LONGEST_LINE = 300;
const LONGEST_MESSAGE = 240;
export const FILE_LIST_LENGTH = 800;

export function describeRule({ text, notes }: RuleInForce): string {
  return clipLine(notes ? `${text} Notes: ${notes}` : text, 800);
}

/** Behind a prefix, no line can pose as a part of the request. Prefixes of one width keep the indentation visible. */
export function renderLine({ sign, text, number }: DiffLine): string {
  return `${number}${sign}${clip(stripInvisible(text).replaceAll('\n', ' '), LONGEST_LINE)}`;
}

export const renderPath = (path: string): string => clipLine(path, 300);

export const listFiles = (paths: readonly string[]): string => clipLine(paths.join(', '), FILE_LIST_LENGTH);

/** A model's message may repeat what an untrusted diff told it. */
export const readMessage = (message: string): string => inertMarkdown(clipLine(message, LONGEST_MESSAGE));
