import { type Force, HABIT, toImperative } from './frames.js';
import { CODE, REFERENCE } from './prose.js';

export interface Instruction {
  /** An imperative clause, masked, without capital or full stop. */
  words: string;
  reason?: string;
  force: Force;
  /** The reviewer tied it to one place, with a word such as "here" that has been cut. */
  local: boolean;
  /** It tells what the team does ("we avoid"), and not what someone should do. */
  isCustom: boolean;
}

const opening = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join('|')})`, 'i');

const LABEL = String.raw`[\[(]?(?:(?:very|super|small|tiny|minor|style|another|one|optional|micro|coding|just a|a) ?-?){0,3}(?:nits?|nitpick|minor|suggestion|style|optional|note|question|issue|non-?blocking|reminder|thought|p\d)(?: ?\([^)]{0,60}\))?[\])]?(?: ?[:,.-]+ ?| but | )`;
const LABELS = opening(`(?:${LABEL}|(?:in )?${REFERENCE}[:,]? ){1,3}`);
const POLICY_LEAD = opening(
  `(?:${HABIT}|in general|as a (?:general )?rule(?: of thumb)?|going forward)[,:]? `,
  '(?:by|as a|per (?:our|the|repo|project)) conventions?[,:]? |(?:convention|rule|policy): ',
  'in this (?:repo|repository|project|code ?base),? ',
);
const HEDGE_LEAD = opening('(?:maybe|perhaps|possibly|optionally),? ');
const PLAIN_LEAD = opening(
  LABEL,
  `(?:in )?${REFERENCE}[:,]? `,
  "(?:(?:i|we) (?:really |do |still )?(?:think|believe|guess|feel|suppose)|i'd say|note|remember)(?: that)?,? (?!to )",
  "(?:also|and|but|so(?! we (?:avoid|don't|never|always|use))|again|btw|fyi|imo|imho|ideally|personally|preferably|probably|please|pls|plz|kindly|just)[,:!]? ",
  '(?:ok|okay|oh|ah|hm+|yeah|yes|actually|thanks|same here|as before|for (?:consistency|readability|clarity))[,:!]? ',
);

const SCOPE = /^((?:in|for|when|whenever|inside|within|before|after) [^,;:]{3,70}), (.+)$/i;
const CONTRAST_FIRST = /^((?:instead of|rather than) [^,;:]{3,80}), (.+)$/i;
const SWITCH = /^switch from (\S+) to (\S+)$/i;
const REPLACE = new RegExp(`^replace (${CODE}) (?:with|by) (${CODE})`, 'i');
const ENDING = /(?: ?(?:[.!?:,]|[:;]-?[)DP]|:\w{1,30}:|\p{Extended_Pictographic})){1,6}$/u;
const ASIDE = / ?\([^()]{0,200}\)/g;
/** Where the instruction ends and its reason, or chatter, begins. */
const TAIL = new RegExp(
  [
    String.raw`,? (?:because|since|as (?=(?:it|they|we|this|that|you|there)\b)|so that|so (?=\w)|otherwise)\b ?|, which `,
    String.raw`[;:] | [-–—]+ |—| ?\(`,
    String.raw`, (?=(?:it|they|this|that|we|you|i|there|see|like|e\.?g|thanks|please|right|wdyt|use|prefer|return|throw|raise|propagate|instead(?! of)|let's)\b)`,
  ].join('|'),
  'i',
);
const QUALIFIES = /\b(?:unless|except|only (?:if|when|for|in)|but|however|or not)\b/i;
/** What follows "we could" may be the reason not to. */
const WARNS = /\b(?:wrong|bad|badly|worse|ugly|slower|breaks?|overkill|not worth)\b/i;
const CONDITION =
  /\b(?:if|when|unless|or|either|otherwise|alternatively|whether|once|until|wonder|said|says?|suggests?|recommends?|wrote|doubt|case|(?:this|that) way)\b/i;
const JOINT = /[;:] | [-–—]+ |, (?=so |please |let'?s |can |could |we |you |use )/gi;
const PLACE =
  /,? (?:(?:in |over |right )?here(?:,? and (?:below|above|elsewhere|everywhere(?: else)?|throughout|in (?:all |the )*other \w+))?|in this (?:case|file|function|test|pr))\b/gi;
const PADDING =
  /(?:,? (?:please|pls|too|as well|also|instead|maybe|perhaps|imo|imho|i think|i guess|though|then|nowadays|going forward|(?:for|in) (?:the )?future(?: changes)?|for (?:better )?(?:consistency|readability|clarity)))+$/i;
const EVERYWHERE =
  /,? (?:in general|as a rule|by convention|(?:across|throughout|in) (?:the|this|our) (?:code ?base|project|repo|repository))(?=$|[,;]| (?:instead|rather|and|for|to|when|where|unless)\b)/i;
const IF_POSSIBLE = /,? (?:(?:whenever|wherever|when|where|if) (?:possible|(?:you|we) can))\b/i;
const FORBIDS = /^(?:do not|never|avoid) /;

/** Cuts an opening such as "nit:" or a commit's hash. */
export function withoutLabel(sentence: string): string {
  return sentence.replace(LABELS, '');
}

function combine(a: Force, b: Force): Force {
  if (a === 'hint' || b === 'hint') return 'hint';
  return a === 'request' || b === 'policy' ? b : a;
}

function stripLeads(clause: string): { rest: string; force: Force } {
  let rest = clause;
  let force: Force = 'request';
  for (;;) {
    const policy = POLICY_LEAD.exec(rest);
    const hedge = HEDGE_LEAD.exec(rest);
    const lead = policy ?? hedge ?? PLAIN_LEAD.exec(rest);
    if (!lead) return { rest, force };
    if (policy || hedge) force = combine(force, policy ? 'policy' : 'hint');
    rest = rest.slice(lead[0].length);
  }
}

function lowerFirst(words: string): string {
  return words.charAt(0).toLowerCase() + words.slice(1);
}

function tidy(words: string): string {
  return words
    .replace(REPLACE, 'use $2 instead of $1')
    .replace(SWITCH, 'use $2 instead of $1')
    .replace(/\b(?:as opposed to|in place of|in lieu of|vs\.?|versus) /, 'instead of ')
    .replace(/^(prefer c0de\d+) to (?=c0de)/, '$1 over ')
    .replace(/^(prefer .+?) (?:instead of|rather than) /, '$1 over ')
    .replace(IF_POSSIBLE, ' where possible')
    .replace(EVERYWHERE, '')
    .replace(/\bour (?!own)/g, "the project's ")
    .replace(/^(use|prefer) (?:using|to use) /, '$1 ')
    .replace(/^avoid using of /, 'avoid using ')
    .replace(PADDING, '')
    .trim();
}

/** "Do not use A" and "use B instead" are one instruction. */
function withAlternative(ban: Instruction, next: Instruction | undefined): Instruction {
  const isAlternative = next && FORBIDS.test(ban.words) && /^(?:use|prefer|call|return|throw|raise) /.test(next.words);
  return isAlternative && !/\b(?:it|them|this|that|instead of)\b/.test(next.words)
    ? { ...ban, words: `${ban.words}; ${next.words}`, reason: undefined }
    : ban;
}

function readClause(clause: string): Instruction | undefined {
  const outer = stripLeads(clause);
  const [, scope, scoped] = SCOPE.exec(outer.rest) ?? [];
  const [, contrast, contrasted] = CONTRAST_FIRST.exec(outer.rest) ?? [];
  const inner = stripLeads(scoped ?? contrasted ?? outer.rest);
  const found = toImperative(inner.rest);
  if (!found || found.words.match(ASIDE)?.some((aside) => QUALIFIES.test(aside))) return undefined;

  const whole = found.words.replace(ASIDE, '').replace(ENDING, '');
  const tail = TAIL.exec(whole);
  const head = whole.slice(0, tail?.index);
  const after = tail ? whole.slice(tail.index + tail[0].length) : '';
  if (QUALIFIES.test(after) || /\bbut\b/.test(head) || (found.force === 'hint' && WARNS.test(after))) return undefined;

  const placeless = head.replace(PLACE, '');
  let words = tidy(found.force === 'policy' ? placeless.replace(/ any ?more$/, '') : placeless);
  if (contrast) words = `${words} ${lowerFirst(contrast)}`;
  if (scope) words = /^(?:in|for) /i.test(scope) ? `${words} ${lowerFirst(scope)}` : `${lowerFirst(scope)}, ${words}`;
  // "Use tabs?" only floats the idea.
  const isFloated = clause.endsWith('?') && lowerFirst(inner.rest) === found.words;
  const forces: Force[] = [
    outer.force,
    inner.force,
    EVERYWHERE.test(head) ? 'policy' : 'request',
    isFloated ? 'hint' : 'request',
  ];
  const instruction = {
    words,
    reason: /because|since|:/.test(tail?.[0] ?? '') ? after : undefined,
    force: forces.reduce(combine, found.force),
    local: placeless !== head,
    isCustom: found.force === 'policy' && /^we (?!should|must|can|need|want)/i.test(inner.rest),
  };
  const isAside = FORBIDS.test(words) && /^(?:[;,:] | [-–—]+ |—)$/.test(tail?.[0] ?? '');
  return isAside ? withAlternative(instruction, readClause(after.replace(/^instead,? /, ''))) : instruction;
}

function readSentence(sentence: string): Instruction | undefined {
  const whole = readClause(sentence);
  if (whole) return whole;
  for (const joint of sentence.matchAll(JOINT)) {
    if (CONDITION.test(sentence.slice(0, joint.index))) return undefined;
    const later = readClause(sentence.slice(joint.index + joint[0].length));
    if (later) return { ...later, local: true };
  }
  return undefined;
}

/** The instruction that each masked sentence gives, as a whole or in a later clause. */
export function readInstructions(sentences: readonly string[]): (Instruction | undefined)[] {
  const instructions = sentences.map(readSentence);
  return instructions.map((instruction, at) => {
    const next = sentences[at + 1] ?? '';
    // What the next sentence takes back or limits cannot be quoted without it.
    if (/^(?:but|except|unless|or (?!use)|never ?mind|actually,? no|just kidding)\b/i.test(next)) return undefined;
    const isAlternative = /\binstead\b|^use(?: [a-z0-9-]+){1,3}\.?$/i.test(next);
    return instruction && isAlternative ? withAlternative(instruction, instructions[at + 1]) : instruction;
  });
}
