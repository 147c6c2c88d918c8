import { splitStance } from '../../rulebook/wording.js';
import { namesIn } from './edits.js';
import type { Instruction } from './instruction.js';
import { CODE, codeIn, type Prose, REFERENCE } from './prose.js';

/** Code that a reviewer asks for, or warns against, in whatever words. */
export interface Mention {
  name: string;
  /** As the reviewer wrote it. */
  code: string;
  stance: 'use' | 'add' | 'avoid';
  insteadOf?: string;
  /** `insteadOf` was read from the commented lines, not from the reviewer's words. */
  implied?: boolean;
}

const SENTENCES_READ = 3;
const OBJECT = String.raw`(?:(?:an?|the|project's|existing|new|just|type) ){0,3}(?:[a-z]+ )?(${CODE})`;
const USES = new RegExp(
  `^(?:always )?(?:use|prefer|call|reuse|re-use|switch to|stick (?:to|with)|go through|rely on) ${OBJECT}`,
);
const ADDS = new RegExp(
  `^(?:always )?(?:add|put|(?:wrap|mark|annotate|guard|check|assert) [\\w ]{1,30} (?:in|with|as)) ${OBJECT}`,
);
const AVOIDS = new RegExp(`^(?:(?:do not|never) (?:use|call)|avoid(?: using| calling)?) ${OBJECT}`);
const INSTEAD_OF = new RegExp(`\\b(?:instead of|rather than|over|, not) (?:using |calling )?(?:an? |the )?(${CODE})`);
const LEAD = `^(?:(?:nit|maybe|perhaps|same|also|${REFERENCE})[:,]? ){0,3}`;
/** Requests that are not instructions in form. */
const TERSE: [Mention['stance'], RegExp][] = [
  ['use', new RegExp(`${LEAD}(${CODE})(?:(?: instead| here| please){0,2} ?[?.]?$| (?:according to|as per) )`, 'i')],
  ['use', new RegExp(`${LEAD}(?:why not?|how about|what about) (?:just )?(${CODE}) ?(?:here|instead)?\\?`, 'i')],
  ['use', new RegExp(`\\b(?:can|could|should) (?:just )?be replaced (?:by|with) ${OBJECT}`, 'i')],
  [
    'use',
    new RegExp(
      `${LEAD}(?:there(?:'s| is) already|we (?:already )?have) (?:an? )?(${CODE})(?: helper| function| util\\w*)?(?: for| in|[.,]|$)`,
      'i',
    ),
  ],
  [
    'use',
    new RegExp(
      `^(?!.*(?:n't|\\b(?:not|if|why|whether|unless) ).*should).*\\b(?:you|we) should (?:just )?use (${CODE})`,
      'i',
    ),
  ],
  ['add', new RegExp(`${LEAD}(?:this (?:is )?)?(?:missing|misses|needs) (?:an? )?(${CODE})`, 'i')],
  [
    'add',
    new RegExp(
      `(?:\\b(?:better|natural|want) to|\\b(?:we|you) (?:should|could|can)(?: also)?) (${CODE})(?: this| it| that| the| instead)`,
      'i',
    ),
  ],
];

/** What identifies a piece of code across comments: `@cache(size=2)` and `cache` have one name. */
export function nameOf(code: string): string {
  return /^[@.]?([A-Za-z_$][\w$]*(?:(?:\.|::)[\w$]+)*)!?(?:[(<].*)?;?$/.exec(code)?.[1] ?? code;
}

export function namesOf(words: string): string[] {
  return [...new Set((words.match(/`[^`]+`/g) ?? []).map((code) => nameOf(code.slice(1, -1))))].sort();
}

/** The code that an instruction asks for, and the code that it warns against. */
export function stanceOf(text: string): { wanted: string[]; unwanted: string[] } {
  const { wanted, unwanted } = splitStance(text);
  return { wanted: namesOf(wanted), unwanted: namesOf(unwanted) };
}

/** A plain word such as `error` or `None` means something else in every comment. */
export function isDistinctive(name: string): boolean {
  return name.length >= 5 && !/\s/.test(name) && /[a-z\d][A-Z]|\w[_./]\w|::|^[A-Z]+$/.test(name) && name !== 'FALSE';
}

function partsOf(name: string): string[] {
  return name.toLowerCase() === name || name.includes('_')
    ? name.toLowerCase().split(/[_.:]+/)
    : name.split(/(?=[A-Z])|[.:]+/).map((part) => part.toLowerCase());
}

/** A reviewer who only names `safe_copy` beside a call of `copy` wants the one for the other. */
function findReplaced(name: string, lines: string): string | undefined {
  const parts = partsOf(name);
  const called = namesIn(lines).filter((other) => other !== name && other.length > 3 && lines.includes(`${other}(`));
  const related = new Set(called.filter((other) => partsOf(other).every((part) => parts.includes(part))));
  return related.size === 1 ? [...related][0] : undefined;
}

function findInInstruction(words: string): [Mention['stance'], string][] {
  return words.split('; ').flatMap((clause) =>
    (
      [
        ['use', USES],
        ['add', ADDS],
        ['avoid', AVOIDS],
      ] as const
    ).flatMap(([stance, pattern]): [Mention['stance'], string][] => {
      const mask = pattern.exec(clause)?.[1];
      return mask ? [[stance, mask]] : [];
    }),
  );
}

export function readMentions(
  prose: Prose,
  instructions: readonly (Instruction | undefined)[],
  lines: string,
): Mention[] {
  const mentions = new Map<string, Mention>();
  prose.sentences.slice(0, SENTENCES_READ).forEach(({ masked }, at) => {
    const instruction = instructions[at];
    const found = instruction ? findInInstruction(instruction.words) : [];
    for (const [stance, pattern] of found.length === 0 ? TERSE : []) {
      const mask = pattern.exec(masked)?.[1];
      if (mask) found.push([stance, mask]);
    }
    for (const [stance, mask] of found) {
      const [code = ''] = codeIn(mask, prose.code);
      const name = nameOf(code);
      const [stated] = codeIn(INSTEAD_OF.exec(instruction?.words ?? masked)?.[1] ?? '', prose.code);
      // Naming what the line already has is not asking for it.
      if (stance !== 'avoid' && !stated && lines.includes(name) && (!instruction || instruction.force === 'report'))
        continue;
      const insteadOf = stance === 'use' ? (stated ?? findReplaced(name, lines)) : undefined;
      if (!mentions.has(name))
        mentions.set(name, { name, code, stance, insteadOf, implied: insteadOf ? !stated : undefined });
    }
  });
  return [...mentions.values()];
}
