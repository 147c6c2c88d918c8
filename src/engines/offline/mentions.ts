import type { Thread } from '../../history/types.js';
import type { Instruction } from './instruction.js';
import { isFileName, nameOf, wordsIn } from './names.js';
import { CODE, codeIn, type Prose, REFERENCE } from './prose.js';

/** `update` is for a file that has to change along with the commented one, `search` for one that holds helpers. */
type Stance = 'use' | 'add' | 'update' | 'search' | 'avoid';

/** Code that a reviewer asks for, or warns against, in whatever words. */
export interface Mention {
  name: string;
  /** As the reviewer wrote it. */
  code: string;
  stance: Stance;
  insteadOf?: string;
  /** `insteadOf` was read from the commented lines, not from the reviewer's words. */
  implied?: boolean;
}

const SENTENCES_READ = 3;
const NAMED = `(${CODE})`;
const OBJECT = `(?:(?:an?|the|project's|existing|new|just|type) ){0,3}(?:[a-z]+ )?${NAMED}`;
const LEAD = `^(?:(?:nit|maybe|perhaps|same|also|${REFERENCE})[:,]? ){0,3}`;
const UNDOUBTED = String.raw`^(?!.*(?:n't|\b(?:not|no|if|why|whether|unless|doubt|disagree|but)\b)).*\b`;
const INSTEAD_OF = new RegExp(
  `(?:\\b(?:instead of|rather than|over)|, not) (?:using |calling )?(?:an? |the )?${NAMED}`,
);

const compile = (rows: [Stance, string][]): [Stance, RegExp][] =>
  rows.map(([stance, pattern]) => [stance, new RegExp(pattern, 'i')]);
const IN_INSTRUCTIONS = compile([
  ['search', `^(?:use|re-?use|call) .{0,20}${CODE}(?: \\w+)? (?:from|in) ${NAMED}`],
  ['use', `(?:^(?:always )?|; )(?:use|prefer|call|re-?use|switch to|stick (?:to|with)|go through|rely on) ${OBJECT}`],
  [
    'update',
    `^(?:always )?(?:(?:update|regenerate|refresh) |(?:add|list|register|declare) .{1,60} (?:to|in|at|under) )(?:the )?(?:file )?${NAMED}`,
  ],
  ['add', `^(?:always )?(?:add|put|(?:wrap|mark|annotate|guard|check|assert) [\\w ]{1,30} (?:in|with|as)) ${OBJECT}`],
  ['avoid', `^(?:(?:do not|never) (?:use|call)|avoid(?: using| calling)?) ${OBJECT}`],
]);
/** Requests that are not instructions in form. */
const TERSE = compile([
  ['search', `${LEAD}(?:there(?:'s| is) already|we already have) .{0,20}${CODE}(?: \\w+)? in ${NAMED}`],
  ['use', `${LEAD}${NAMED}(?:(?: instead| here| please){0,2} ?[?.]?$| (?:according to|as per) )`],
  ['use', `${LEAD}(?:why not?|how about|what about) (?:just )?${NAMED} ?(?:here|instead)?\\?`],
  ['use', `${UNDOUBTED}(?:can|could|should) (?:just )?be replaced (?:by|with) ${OBJECT}`],
  ['use', `${UNDOUBTED}(?:(?:you|we|this|it) should|(?:we|i)(?:'d| would)? prefer to) (?:just )?use ${OBJECT}`],
  [
    'use',
    `${LEAD}(?:there(?:'s| is) already|we (?:already )?have) (?:an? )?${NAMED}(?: helper| function| util\\w*)?(?: for| in|[.,]|$)`,
  ],
  [
    'update',
    `${UNDOUBTED}(?:needs? (?:an? )?(?:corresponding |matching )?entry in|(?:should|must|needs? to) (?:also )?be (?:added to|listed in)) (?:the )?${NAMED}`,
  ],
  ['update', `${UNDOUBTED}${NAMED} (?:also )?(?:should|must|needs to) (?:also )?be updated`],
  ['add', `${LEAD}(?:this (?:is )?)?(?:missing|misses|needs) (?:an? )?${NAMED}`],
  [
    'add',
    `(?:\\b(?:better|natural|want) to|\\b(?:we|you) (?:should|could|can)(?: also)?) ${NAMED}(?: this| it| that| the| instead)`,
  ],
]);

function partsOf(name: string): string[] {
  return name.split(/[_.:]+|(?<=[a-z\d])(?=[A-Z])/).map((part) => part.toLowerCase());
}

/** A reviewer who only names `safe_copy` beside a call of `copy` wants the one for the other. */
function findReplaced(name: string, lines: string): string | undefined {
  const parts = partsOf(name);
  const isRelative = (other: string): boolean =>
    other.length > 3 && !wordsIn(name).includes(other) && partsOf(other).every((part) => parts.includes(part));
  const related = [...new Set(wordsIn(lines))].filter((other) => isRelative(other) && lines.includes(`${other}(`));
  return related.length === 1 ? related[0] : undefined;
}

export function readMentions(
  prose: Prose,
  instructions: readonly (Instruction | undefined)[],
  thread: Thread,
): Mention[] {
  const lines = thread.commentedLines.join('\n');
  const mentions = new Map<string, Mention>();
  for (const [at, { masked }] of prose.sentences.slice(0, SENTENCES_READ).entries()) {
    if (!masked.includes('c0de')) continue;
    const instruction = instructions[at];
    const words = instruction?.words ?? masked;
    for (const [stance, pattern] of instruction ? IN_INSTRUCTIONS : TERSE) {
      const [code] = codeIn(pattern.exec(words)?.[1] ?? '', prose.code);
      if (!code || ((stance === 'update' || stance === 'search') && (!isFileName(code) || thread.path.endsWith(code))))
        continue;
      const name = nameOf(code);
      const [stated] = codeIn(INSTEAD_OF.exec(words)?.[1] ?? '', prose.code);
      // Naming what the line already has is not asking for it.
      const isAsked = instruction ? instruction.force !== 'report' : stated !== undefined;
      if (mentions.has(name) || (!isAsked && lines.includes(name))) continue;
      const insteadOf = stance === 'use' ? (stated ?? findReplaced(name, lines)) : undefined;
      mentions.set(name, { name, code, stance, insteadOf, implied: insteadOf ? !stated : undefined });
    }
  }
  return [...mentions.values()];
}
