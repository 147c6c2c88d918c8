import type { Thread, ThreadComment } from '../../history/types.js';
import { splitStance } from '../../rulebook/wording.js';
import type { Instruction } from './instruction.js';
import { nameOf } from './names.js';
import { codeIn, type Prose } from './prose.js';
import type { Fitness } from './standalone.js';
import { WEIGHTS } from './weights.js';

/** Where an instruction was found. */
export interface Setting {
  thread: Thread;
  comment: ThreadComment;
  prose: Prose;
  /** Which sentence of the comment. */
  position: number;
}

const APPEALS_TO_CUSTOM =
  /\b(?:conventions?|consisten\w+|code ?base|elsewhere|everywhere|guidelines?|style guide|policy|practice|contributing|(?<!(?:can|could|should|shall|do|don't|if|so) )we (?:usually|generally|always|never|prefer|use|don't)|idiomatic|deprecated)\b/i;
const PLURAL_SCOPE =
  /(?<!allow )\b(?:for|in|on) (?:all |new )?(?:[\w-]+ )?(?!issues|reasons|purposes|problems|cases)[a-z]+[^su]s(?:$|[;,]| (?:as|to|instead|rather) )/;

function bucket(amount: number, ...limits: number[]): number {
  return limits.filter((limit) => amount >= limit).length;
}

function describeCode(words: string, { prose, thread }: Setting): string[] {
  return Object.entries(splitStance(words)).flatMap(([side, part]) =>
    codeIn(part, prose.code).flatMap((code) => [
      `${side} code ${thread.diff.includes(nameOf(code)) ? 'in' : 'not in'} diff`,
      code.length > 30
        ? 'long code'
        : /[ =]/.test(code)
          ? 'expression'
          : /^[a-z_]+$/.test(code)
            ? 'plain name'
            : 'name',
    ]),
  );
}

/** What the estimate rests on: the instruction's shape, its common words, and how it relates to its diff. */
export function describeStatement({ words, force, local }: Instruction, fitness: Fitness, setting: Setting): string[] {
  const { prose, position, thread, comment } = setting;
  const tokens =
    words
      .toLowerCase()
      .replace(/c0de\d+/g, 'CODE')
      .match(/[\w']+/g) ?? [];
  const verbAt = /^do not /.test(words) ? 2 : /^(?:never|always) /.test(words) ? 1 : 0;
  const plurals = fitness.words.filter(({ text, tag }) => tag === 'NOUN' && /[^su]s$/.test(text)).length;
  const diff = thread.diff.toLowerCase();
  const echoes = fitness.words.filter(
    ({ text, tag }) => tag === 'NOUN' && text.length > 3 && diff.includes(text.toLowerCase()),
  );
  const features = [
    'bias',
    `force ${force}`,
    local && 'local',
    `verb ${tokens[verbAt]}`,
    `object ${fitness.words[verbAt > 0 ? 2 : 1]?.tag}`,
    `ending ${tokens.at(-1) === 'CODE' ? 'code' : fitness.words.at(-1)?.tag}`,
    /^(?:do not|never|avoid) /.test(words) && 'forbids',
    /\b(?:instead of|rather than|over|, not)\b|; /.test(words) && 'contrast',
    /^(?:use|prefer) .+ (?:for|to|in|when) /.test(words) && 'tool and purpose',
    PLURAL_SCOPE.test(words) && 'plural scope',
    /"|'\w+'|\d/.test(words.replace(/c0de\d+/g, '')) && 'literal',
    `length ${bucket(tokens.length, 4, 6, 9, 13, 18)}`,
    `substance ${bucket(fitness.substance, 2, 3, 5, 8)}`,
    `pointers ${bucket(fitness.pointers, 1, 2)}`,
    `plurals ${bucket(plurals, 1, 2)}`,
    `echoes ${bucket(echoes.length, 1, 2)}`,
    `codes ${bucket(tokens.filter((token) => token === 'CODE').length, 1, 2, 3)}`,
    `position ${bucket(position, 1, 3)}`,
    `sentences ${bucket(prose.sentences.length, 2, 3, 5)}`,
    comment !== thread.comments[0] && 'reply',
    prose.sentences[position]?.masked.endsWith(':') && 'leads into code',
    prose.sentences.some(({ masked }) => APPEALS_TO_CUSTOM.test(masked)) && 'custom',
    ...describeCode(words, setting),
    ...tokens
      .slice(verbAt + 1)
      .filter((token) => token !== 'CODE')
      .map((token) => `word ${token}`),
  ];
  return [...new Set(features.filter((feature) => typeof feature === 'string'))];
}

/** Logistic regression; `bench/offline-train.js` makes the weights. */
export function estimateGenerality(features: readonly string[]): number {
  const sum = features.reduce((total, feature) => total + (WEIGHTS[feature] ?? 0), 0);
  return Math.round(100 / (1 + Math.exp(-sum))) / 100;
}
