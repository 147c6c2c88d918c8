import type { Instruction } from './instruction.js';
import { nameOf, wordsIn } from './names.js';
import { CODE, codeIn, type Prose, REFERENCE } from './prose.js';

/** Code that a reviewer asks for by name, in words or in a suggestion block. */
export interface Ask {
  name: string;
  insteadOf?: string;
  /** The reviewer said it in words, so the name is the point of the comment. */
  isSpoken?: boolean;
}

const SENTENCES_READ = 3;
const LONGEST_CODE = 2000;
const NAMED = `(${CODE})`;
const OBJECT = `(?:(?:an?|the|project's|existing|new|just|type) ){0,3}(?:[a-z]+ )?${NAMED}`;
const LEAD = `^(?:(?:nit|maybe|perhaps|same|also|${REFERENCE})[:,]? ){0,3}`;
const UNDOUBTED = String.raw`^(?!.*(?:n't|\b(?:not|no|if|why|whether|unless|doubt|disagree|but)\b)).*\b`;
const INSTEAD_OF = new RegExp(
  `(?:\\b(?:instead of|rather than|over)|, not) (?:using |calling )?(?:an? |the )?${NAMED}|${NAMED} (?:-+>|=>|→) `,
);

const compile = (...patterns: string[]): RegExp[] => patterns.map((pattern) => new RegExp(pattern, 'i'));
const IN_INSTRUCTIONS = compile(
  `(?:^(?:always )?|; )(?:use|prefer|call(?! this| it)|re-?use|switch to|stick (?:to|with)|go through|rely on) ${OBJECT}`,
  `^(?:always )?(?:add|(?:wrap|mark|annotate|guard|check|assert|replace) [\\w ]{1,30} (?:in|with|as|by)) ${OBJECT}`,
);
/** Requests that are not instructions in form. */
const TERSE = compile(
  `${LEAD}${NAMED}(?:(?: instead| here| please){0,2} ?[?.]?$| (?:according to|as per|instead of|rather than) |, not )`,
  `${LEAD}${CODE} (?:-+>|=>|→) ${NAMED}[.?]?$`,
  `${LEAD}(?:why not?|how about|what about) (?:just )?${NAMED} ?(?:here|instead)?\\?`,
  `${UNDOUBTED}(?:can|could|should) (?:just |probably )?be (?:replaced (?:by|with) ${OBJECT}|${NAMED})`,
  `${UNDOUBTED}(?:(?:should|could|can|needs to|prefer to) (?:just |also |probably )?|we (?:usually |normally )?)use ${OBJECT}`,
  `${UNDOUBTED}(?:there(?:'s| is)|we (?:already |also |now )?have) (?:already |also )?(?:(?:an?|the) )?(?:(?:helper|macro|function|utility) )*${NAMED}`,
  `${LEAD}(?:this (?:is )?)?(?:missing|misses|needs) (?:an? )?${NAMED}`,
);

/** A reviewer who only names `safe_copy` beside a call of `copy` wants the one for the other. */
function findWrapped(name: string, lines: string): string | undefined {
  return lines
    .slice(0, LONGEST_CODE)
    .match(/\b\w{4,}(?=\()/g)
    ?.find((other) => name.includes(`_${other}`));
}

/** `lines` are the commented lines. Naming what they already have is not asking for it. */
export function readAsks(prose: Prose, instructions: readonly (Instruction | undefined)[], lines: string): Ask[] {
  const present = new Set(wordsIn(lines));
  return prose.sentences.slice(0, SENTENCES_READ).flatMap(({ masked }, at) => {
    if (!masked.includes('c0de')) return [];
    const words = instructions[at]?.words ?? masked;
    const nameIn = (pattern: RegExp): string | undefined =>
      codeIn(pattern.exec(words)?.slice(1).join(' ') ?? '', prose.code).map(nameOf)[0];
    const name = (instructions[at] ? IN_INSTRUCTIONS : TERSE).map(nameIn).find(Boolean);
    if (!name || wordsIn(name).every((word) => present.has(word))) return [];
    return { name, insteadOf: nameIn(INSTEAD_OF) ?? findWrapped(name, lines), isSpoken: true };
  });
}
