import { CODE, REFERENCE } from './prose.js';
import { baseForm, isVerb } from './verbs.js';

/** `policy` claims to hold everywhere, `request` asks for a change, and `hint` only floats one. */
export type Force = 'policy' | 'request' | 'hint';

export interface Instruction {
  /** An imperative clause, masked, without capital or full stop. */
  words: string;
  reason?: string;
  force: Force;
  /** The reviewer tied it to one place, with a word such as "here" that has been cut. */
  local: boolean;
}

const oneOf = (...patterns: string[]): string => `(?:${patterns.join('|')})`;
const opening = (pattern: string): RegExp => new RegExp(`^${pattern}`, 'i');

const HABIT = '(?:usually|generally|typically|normally|conventionally|consistently|mostly)';
const LABEL = String.raw`[\[(]?(?:(?:very|super|small|tiny|minor|style|another|one|optional|micro|coding|just a|a) ?-?){0,3}(?:nits?|nitpick|minor|suggestion|style|optional|note|question|issue|non-?blocking|todo|reminder|thought|p\d)(?: ?\([^)]{0,60}\))?[\])]?(?: ?[:,.-]+ ?| but | )`;
const POLICY_LEAD = opening(
  `${oneOf(
    HABIT,
    'in general',
    'as a (?:general )?rule(?: of thumb)?',
    '(?:by|as a|per (?:our|the|repo|project)) conventions?',
    'going forward',
    'in (?:the )?future',
    'in this (?:repo|repository|project|code ?base)',
  )}[,:]? `,
);
const HEDGE_LEAD = opening('(?:maybe|perhaps|possibly|optionally),? ');
const PLAIN_LEAD = opening(
  oneOf(
    LABEL,
    `(?:in )?${REFERENCE}[:,]? `,
    "(?:(?:i|we) (?:really |do |still )?(?:think|believe|guess|feel|suppose)|i'd say|note|remember)(?: that)?,? (?!to )",
    '(?:also|and|but|so|again|btw|fyi|imo|imho|ideally|personally|preferably|probably|please|pls|plz|kindly|just|ok|okay|oh|ah|hm+|yeah|yes|actually|thanks|same here|as before|for (?:consistency|readability|clarity))[,:!]? ',
  ),
);
const SOFTENERS =
  /^(?:(?:please|also|just|simply|probably|maybe|perhaps|really|definitely|actually|still|ideally|instead(?! of)|rather(?! than)|then|try (?:to|and)|(?:remember|be sure|make sure|(?:don't|do not) forget) to),? )+/i;

const GOOD = '(?:better|best|good|nice|nicer|great|cleaner|clearer|safer|simpler|preferable|preferred|more \\w+)';
const STYLE_VERB = '(?=(?:use|allow|put|prefix|name|write|commit|keep|prefer|avoid|mark|wrap|import|document) )';

/**
 * Openings that make the rest of a clause an instruction, and what stands in for them. Any other opening is no
 * instruction: a list of what is understood cannot be fooled by "I doubt that we should".
 */
const FRAMES: [pattern: RegExp, force: Force, lead: string][] = (
  [
    ["(?:we|you) (?:should|must|can|want to) never |we (?:should|must)(?:n't| not) ever ", 'policy', 'never '],
    [`(?:(?:we|you) (?:should|must|need to|want to)|let'?s|(?:can|could) (?:we|you)) always `, 'policy', 'always '],
    [`we (?:${HABIT} )?never (?:want to |${STYLE_VERB})`, 'policy', 'never '],
    [`we always (?:want to |try to |${STYLE_VERB})`, 'policy', 'always '],
    [
      `we (?:${HABIT} (?:don't|do not)|(?:don't|do not) ${HABIT}|(?:try|tend|prefer) (?:not to|to not)) (?:want to )?`,
      'policy',
      'do not ',
    ],
    [`we (?:don't|do not|no longer) (?=(?:use|allow|commit|prefix|put) )`, 'policy', 'do not '],
    [
      `we (?:${HABIT} )?(?:try|tend|prefer|like|aim|strive) to |we ${HABIT} (?:want to )?|we (?=(?:prefer|avoid) )`,
      'policy',
      '',
    ],
    [
      "(?:our|the) (?:\\w+ )?(?:convention|policy|practice|style|rule)(?: here)? is to |it(?:'s| is) (?:a )?(?:good|best|common) practice to ",
      'policy',
      '',
    ],
    ['never(?: ever)? ', 'policy', 'never '],
    ['always ', 'policy', 'always '],
    [
      "(?:we|you) (?:probably |really )?(?:should|must)(?:n't| not| probably not) |i (?:don't|do not) think (?:that )?(?:we|you) (?:should|want to) |we (?:don't|do not) want to ",
      'request',
      'do not ',
    ],
    [
      "(?:don't|dont|do not) (?!forget)|let'?s (?:please )?not |(?:try|better|prefer) (?:not to|to not) |(?:can|could) (?:we|you) (?:please )?not |i(?: would|'d) (?:rather not|prefer not to|not) ",
      'request',
      'do not ',
    ],
    [
      "(?:we|you)(?: probably| also| really|'ll| will)? (?:should|must|need to|have to|ought to) |let'?s |let us |(?:can|could|would|will) (?:we|you) |need to |should (?!we|you)",
      'request',
      '',
    ],
    [
      "i(?: would|'d)? (?:prefer|suggest|recommend|propose|rather|like)(?: to| that we| that you| we| you)? |i(?: would|'d) |(?:would you |do you )?mind |(?:suggest|recommend)(?: to)? ",
      'request',
      '',
    ],
    [
      `(?:(?:it |that )?(?:would|might|may|could) be |it'd be |it(?:'s| is) )?(?:probably |much |a bit |slightly )?${GOOD} (?:to|if (?:we|you)(?: could| can)?) `,
      'request',
      '',
    ],
    [
      "(?:should|shall|shouldn't|can't|couldn't) (?:we|you) |why (?:not|don't (?:we|you)) |(?:how|what) about |(?:(?:we|you) (?:should|could|might) )?consider |(?:we|you) (?:might|may|probably) want to |(?:we|you) (?:can|could) |could |can ",
      'hint',
      '',
    ],
    [
      `(?:would|wouldn't|does|is|isn't) it (?:be )?(?:${GOOD}|possible|make (?:more )?sense) to |any reason not to `,
      'hint',
      '',
    ],
    ['', 'request', ''],
  ] satisfies [string, Force, string][]
).map(([pattern, force, lead]) => [opening(`(?:${pattern})`), force, lead]);

const SCOPE = /^((?:in|for|when|whenever|inside|within|before|after) [^,;:]{3,70}), (.+)$/i;
const CONTRAST_FIRST = /^((?:instead of|rather than) [^,;:]{3,80}), (.+)$/i;
const SUBJECT = /^((?:[\w/-]+ ){1,7}?)(?:should|must|needs? to|ha(?:s|ve) to)(n't| not| never| always)? (.+)$/i;
const PREFERRED = new RegExp(`^(${CODE}) is (?:${HABIT} |always )?preferred (?:over|to) (.+)$`, 'i');
const REPLACE = new RegExp(`^replace (${CODE}) (?:with|by) (${CODE})`, 'i');
const TAIL =
  /,? (?:because|since|as (?=(?:it|they|we|this|that|you|there)\b)|so that|so (?=\w)|otherwise|which)\b ?|[;:] | [-–—]+ |—|, (?=(?:it|it's|they|this|that|that's|we|you|i|there|see|like|e\.?g|thanks|please|right|no\?|wdyt)\b)| ?\(/i;
const QUALIFIES = /\b(?:unless|except|only (?:if|when)|but|however|or not)\b/i;
const CONDITION = /\b(?:if|when|unless|or|either|otherwise|alternatively|whether|once|until|wonder|said|says|case)\b/i;
const PLACE =
  /,? (?:(?:in |over |right )?here(?: and (?:below|above|elsewhere|in other places))?|in this (?:case|file|function|test|pr))\b/gi;
const PADDING =
  /(?:,? (?:please|pls|too|as well|also|instead|maybe|perhaps|imo|imho|i think|i guess|though|then|for consistency|for readability|for clarity))+$/i;
const EVERYWHERE =
  /\b(?:whenever possible|wherever possible|where possible|in general|as a rule|by convention|in new code|(?:across|throughout|in) the (?:code ?base|project|repo))\b/i;

function weaker(a: Force, b: Force): Force {
  return a === 'hint' || b === 'hint' ? 'hint' : a === 'policy' ? a : b;
}

function stripLeads(clause: string): { rest: string; force: Force } {
  let rest = clause;
  let force: Force = 'request';
  for (;;) {
    const policy = POLICY_LEAD.exec(rest);
    const hedge = HEDGE_LEAD.exec(rest);
    const lead = policy ?? hedge ?? PLAIN_LEAD.exec(rest);
    if (!lead) return { rest, force };
    if (policy || hedge) force = weaker(force, policy ? 'policy' : 'hint');
    rest = rest.slice(lead[0].length);
  }
}

function applyFrame(clause: string): { words: string; force: Force } | undefined {
  for (const [pattern, force, lead] of FRAMES) {
    const frame = pattern.exec(clause)?.[0];
    if (frame === undefined) continue;
    const [first = '', ...others] = clause.slice(frame.length).replace(SOFTENERS, '').split(' ');
    const takesGerund = /(?:about|consider|mind|suggest|recommend|prefer|propose) $/i.test(frame);
    const isAnyVerb =
      /^(?:never|always)/.test(lead) && /^(?!mind|be|have|true|false)[a-z]{3,}(?<!ed|en|ing|[^s]s|ly)$/.test(first);
    const verb = isVerb(first) || isAnyVerb ? first.toLowerCase() : takesGerund && baseForm(first);
    if (verb && others.length > 0) return { words: `${lead}${verb} ${others.join(' ')}`, force };
    if (/prefer $/i.test(frame)) return { words: ['prefer', first, ...others].join(' '), force };
  }
  return undefined;
}

/** "Fixtures should be kept small" becomes "keep fixtures small". */
function turnSubject(clause: string): { words: string; force: Force } | undefined {
  const preferred = PREFERRED.exec(clause);
  if (preferred) return { words: `prefer ${preferred[1]} over ${preferred[2]}`, force: 'policy' };
  const [, opener, modifier = '', predicate] = SUBJECT.exec(clause) ?? [];
  if (
    !opener ||
    !predicate ||
    /\b(?:i|we|you|no|none|not|why|what|how|if|whether|think|sure|only|is|are|that)\b/i.test(opener)
  )
    return undefined;
  const subject = opener.trim().replace(/^[A-Z](?=[a-z]*\b)/, (letter) => letter.toLowerCase());
  const lead = { '': '', "n't": 'do not ', ' not': 'do not ' }[modifier] ?? `${modifier.trim()} `;
  const force = /never|always/.test(modifier) || /^(?:all|every|each|any) /.test(subject) ? 'policy' : 'request';
  const [first = '', second = '', ...others] = predicate.replace(SOFTENERS, '').split(' ');
  const passive = first === 'be' && baseForm(second.replace(/\W+$/, ''));
  if (passive && !second.endsWith('ing') && others[0] !== 'by') {
    const verb = passive === 'call' && others[0]?.startsWith('c0de') ? 'name' : passive;
    return { words: `${lead}${verb} ${subject}${/\W*$/.exec(second)?.[0]} ${others.join(' ')}`.trim(), force };
  }
  const isPlural = /^(?:[\w-]+ ){0,3}[a-z]+[^su]s$/.test(subject) && !/\b(?:this|of|in|for|with)\b/.test(subject);
  if (!isPlural || lead === 'do not ' || !(isVerb(first) || /^(?:be|have|live|contain)$/.test(first))) return undefined;
  const verb = first === 'be' ? `are ${lead}` : `${lead}${first} `;
  return { words: `make sure ${subject} ${verb}${[second, ...others].join(' ')}`, force };
}

function readClause(clause: string): Instruction | undefined {
  const outer = stripLeads(clause);
  const [, scope, scoped] = SCOPE.exec(outer.rest) ?? [];
  const [, contrast, contrasted] = CONTRAST_FIRST.exec(outer.rest) ?? [];
  const inner = stripLeads(scoped ?? contrasted ?? outer.rest);
  const found = applyFrame(inner.rest) ?? turnSubject(inner.rest);
  if (!found) return undefined;

  // "Use tabs?" floats an idea, and "Do we use tabs?" only asks.
  const isQuestion = clause.endsWith('?') && inner.rest.toLowerCase().startsWith(found.words.toLowerCase());
  const whole = found.words.replace(/(?: ?(?:[.!?:,]|[:;]-?[)DP]|:\w+:|\p{Extended_Pictographic})){1,6}$/u, '');
  const tail = TAIL.exec(whole);
  const head = whole.slice(0, tail?.index);
  const after = tail ? whole.slice(tail.index + tail[0].length) : '';
  if (QUALIFIES.test(after)) return undefined;

  const placeless = head.replace(PLACE, '');
  const words = [
    placeless.replace(PADDING, ''),
    contrast?.toLowerCase(),
    scope?.replace(/^./, (letter) => letter.toLowerCase()),
  ]
    .filter(Boolean)
    .join(' ')
    .replace(REPLACE, 'use $2 instead of $1')
    .replace(/\bour (?=\w)(?!own)/g, "the project's ")
    .replace(/^(use|prefer) (?:using|to use) /, '$1 ');
  const forces: Force[] = [
    outer.force,
    inner.force,
    EVERYWHERE.test(head) ? 'policy' : 'request',
    isQuestion ? 'hint' : 'request',
  ];
  return {
    words,
    reason: /because|since|:/.test(tail?.[0] ?? '') ? after : undefined,
    force: forces.reduce(weaker, found.force),
    local: placeless !== head,
  };
}

/** The instruction that a masked sentence gives, as a whole or in a later clause. */
export function readInstruction(sentence: string): Instruction | undefined {
  const whole = readClause(sentence);
  if (whole) return whole;
  for (const joint of sentence.matchAll(/[;:] | [-–—]+ |, (?=so |please |let'?s |can |could |we |you |use )/gi)) {
    if (CONDITION.test(sentence.slice(0, joint.index))) return undefined;
    const later = readClause(sentence.slice(joint.index + joint[0].length));
    if (later) return { ...later, local: true };
  }
  return undefined;
}
