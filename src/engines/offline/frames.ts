import { CODE } from './prose.js';
import { baseForm, isVerb } from './verbs.js';

/**
 * `policy` claims to hold everywhere, `request` asks for a change, and `hint` only floats one. A `report`
 * ("we use A") may describe the project's way, or the fault in the diff.
 */
export type Force = 'policy' | 'request' | 'hint' | 'report';

interface Imperative {
  words: string;
  force: Force;
}

export const HABIT = '(?:usually|generally|commonly|typically|normally|conventionally|consistently|mostly)';
const GOOD = String.raw`(?:better|best|good|nice|nicer|great|cleaner|clearer|safer|simpler|preferable|preferred|recommended|a good idea|more \w+)`;
/** "We never close it" reports a bug, but "we never use it" states a policy. */
const STYLE_VERB = '(?=(?:use|allow|put|prefix|name|write|commit|keep|prefer|avoid|mark|wrap|import|document) )';
/** "We always return stale rows" reports what the code does, but "we always store dates in UTC" what its authors do. */
const PRACTICE_VERB =
  '(?=(?:store|pass|add|validate|suffix|quote|sort|declare|define|annotate|escape|pin|place|include|follow|inject|spell|format|log|raise|throw|test|close|sanitize|go through) )';

/**
 * Openings that make the rest of a clause an instruction, by force and by the words that stand in for them. Any other
 * opening is no instruction: a list of what is understood cannot be fooled by "I doubt that we should".
 */
const OPENINGS: [force: Force, lead: string, patterns: string[]][] = [
  [
    'policy',
    'never ',
    [
      '(?:we|you) (?:should|must|can|want to) never ',
      "(?:we|you) (?:should|must)(?:n't| not) ever ",
      `we (?:${HABIT} )?never (?:want to |${STYLE_VERB})`,
      "(?:let'?s )?never(?: ever)? ",
    ],
  ],
  [
    'policy',
    'always ',
    [
      "(?:(?:we|you) (?:should|must|need to|want to) |let'?s |(?:can|could) you (?:please )?)?always ",
      `we always (?:want to |try to |${STYLE_VERB}|${PRACTICE_VERB})`,
    ],
  ],
  [
    'policy',
    'do not ',
    [
      `we (?:${HABIT} (?:don't|do not)|(?:don't|do not) ${HABIT}|(?:try|tend|prefer) (?:not to|to not)) (?:want to )?`,
      "we (?:don't|do not|no longer) (?=(?:use|allow|commit|prefix|put) )",
      "we (?:don't|do not) (?=(?:write|name|abbreviate|mock|hard-?code) )",
    ],
  ],
  ['policy', 'only ', ['we only (?=(?:use|write|allow) )']],
  ['request', 'only ', ['(?:(?:we|you) should )?only (?=(?:use|put|call|import|catch|export) )']],
  [
    'policy',
    '',
    [
      `we (?:${HABIT} |always )?(?:tend|prefer|like|aim|strive) to `,
      `we (?:${HABIT} try to |try to (?=avoid|keep|use)|${HABIT} (?:want to )?|(?=prefer ))`,
      String.raw`(?:our|the) (?:\w+ )?(?:convention|policy|practice|style|rule)(?: here| in \w+| (?:that )?we(?:'ve| have)? \w+)? is to `,
      `(?:we|you) should ${HABIT} `,
      "it(?:'s| is) (?:a )?(?:good|best|common) practice to ",
      'we (?=avoid )',
    ],
  ],
  [
    'request',
    'do not ',
    [
      "(?:(?:we|you) )?(?:probably |really )?(?:should|must)(?:n't| not| probably not) (?!we|you)",
      "i (?:don't|do not) think (?:that )?(?:we|you) (?:should|want to) ",
      "we (?:don't|do not) want to ",
      "(?:don't|dont|do not) (?!forget|hesitate)",
      "(?:let'?s|(?:can|could) (?:we|you)) (?:please )?not ",
      '(?:try|better|prefer|make sure|be sure|remember) (?:not to|to not) ',
      "i(?: would|'d) (?:rather not|prefer not to|prefer to not|not) ",
    ],
  ],
  [
    'request',
    '',
    [
      "(?:we|you)(?: probably| also| really|'ll| will)? (?:should|must|need to|have to|ought to) ",
      "let'?s |let us |need to |should (?!we|you)(?!.*\\?$)",
      '(?:can|could|would|will) (?:we|you) ',
      "(?:i|i would|i'd|we would|we'd) (?:prefer|suggest|recommend|propose|rather)(?: to| that we| that you| we| you)? ",
      "i(?: would|'d) ",
      '(?:would you |do you )?mind |(?:suggest|recommend)(?: to)? ',
      `(?:(?:it |that )?(?:would|might|may|could) be |it'd be |it(?:'s| is) )?(?:probably |much |a bit |slightly )?${GOOD} (?:to|if (?:we|you)(?: could| can)?) `,
    ],
  ],
  [
    'hint',
    '',
    [
      "(?:should|shall|shouldn't|can't|couldn't) (?:we|you) ",
      "why (?:not|don't (?:we|you)) |(?:how|what) about |any reason not to ",
      '(?:(?:we|you) (?:should|could|might) )?consider ',
      '(?:we|you) (?:(?:might|may|probably) want to|can|could) ',
      '(?:could|can) (?!.*\\?$)',
      `(?:would|wouldn't|does|is|isn't) it (?:be )?(?:${GOOD}|possible|make (?:more )?sense) to `,
    ],
  ],
  ['report', '', ['we (?=(?:use|write|prefix|name) )']],
  ['request', '', ['']],
];
const FRAMES = OPENINGS.flatMap(([force, lead, patterns]) =>
  patterns.map((pattern) => ({ force, lead, opening: new RegExp(`^(?:${pattern})`, 'i') })),
);

const SOFTENERS =
  /^(?:(?:please|pls|also|just|simply|probably|maybe|perhaps|really|definitely|actually|still|ideally|instead(?! of)|rather(?! than)|then|try (?:to|and)|(?:remember|be sure|make sure|(?:don't|do not) forget) to),? )+/i;
const TAKES_GERUND = /(?:about|consider|mind|suggest|recommend|prefer|propose) $/i;
const TAKES_ANY_VERB = /^(?:(?:we|you) (?:should|must)|let's|(?:can|could) you) $/i;
const COULD_BE_VERB =
  /^(?!(?:mind|have|not|never|always|see|try|ask|think|discuss|look|consider|also|true|false|the|that|they|and|good|null|none)$)[a-z]{3,}(?<!ed|en|ing|[^s]s|ly)$/;
/** After a word that is both verb and noun, these show that it was the noun: "Cache is stale". */
const FOLLOWS_A_NOUN = /^(?:is|are|was|were|has|should|will|would|can|could|seems|looks|of|needs|[-+=:/].*)$/;

const BANNED = new RegExp(
  `^(${CODE}[\\w -]{0,25}?) (?:is |are )?(?:not allowed|banned|forbidden|disallowed|discouraged)\\b(.*)$`,
);
const SUBJECT = /^((?:[\w/-]+ ){1,7}?)(?:should|must|needs? to|ha(?:s|ve) to)(n't| not| never| always)? (.+)$/i;
const NOT_A_SUBJECT =
  /\b(?:i|we|you|no|none|neither|not|why|what|how|if|whether|think|sure|only|is|are|that|which|but|so|then|otherwise)\b/i;
const PLURAL_SUBJECT = /^(?!.*\b(?:of|in|for|with|this)\b)(?:[\w-]+ ){0,3}[a-z]+[^su]s$/;

/** Leaves "SQL" and "GitHub" as they are. */
function lowerOpening(words: string): string {
  return words.replace(/^[A-Z](?=[a-z]*\b)/, (letter) => letter.toLowerCase());
}

function applyFrame(clause: string): Imperative | undefined {
  for (const { force, lead, opening } of FRAMES) {
    const frame = opening.exec(clause)?.[0];
    if (frame === undefined) continue;
    const [first = '', ...others] = clause.slice(frame.length).replace(SOFTENERS, '').split(' ');
    const isBaseForm = isVerb(first) || ((lead !== '' || TAKES_ANY_VERB.test(frame)) && COULD_BE_VERB.test(first));
    const verb = isBaseForm ? first.toLowerCase() : TAKES_GERUND.test(frame) && baseForm(first);
    if (verb && others[0] && !FOLLOWS_A_NOUN.test(others[0]))
      return { words: lead + [verb, ...others].join(' '), force };
    if (/prefer $/i.test(frame) && !/^(?:not|no|if|it|that|to)$/.test(first)) {
      return { words: ['prefer', first, ...others].join(' '), force };
    }
  }
  return undefined;
}

/** "Fixtures should be kept small" becomes "keep fixtures small". */
function turnSubject(clause: string): Imperative | undefined {
  const [, opener, modifier = '', predicate] = SUBJECT.exec(clause) ?? [];
  if (!opener || !predicate || NOT_A_SUBJECT.test(opener) || clause.endsWith('?')) return undefined;
  const subject = lowerOpening(opener.trim());
  const lead = /n't|not/.test(modifier) ? 'do not ' : `${modifier} `.trimStart();
  const force = /never|always/.test(modifier) || /^(?:all|every|each|any) /.test(subject) ? 'policy' : 'request';
  const [first = '', second = '', ...others] = predicate.replace(SOFTENERS, '').split(' ');

  const participle = second.replace(/\W+$/, '');
  const passive = first === 'be' && !participle.endsWith('ing') && others[0] !== 'by' && baseForm(participle);
  if (passive) {
    const verb = passive === 'call' && others[0]?.startsWith('c0de') ? 'name' : passive;
    const words = [`${lead}${verb} ${subject}${second.slice(participle.length)}`, ...others].join(' ');
    return { words: words.trim(), force };
  }
  if (!PLURAL_SUBJECT.test(subject) || !(isVerb(first) || /^(?:be|have|live|contain)$/.test(first))) return undefined;
  const verb = first === 'be' ? `are ${lead.replace('do ', '')}` : `${lead}${first} `;
  return { words: `make sure ${subject} ${verb}${[second, ...others].join(' ')}`, force };
}

/** Rewords a masked clause as an imperative, if it is one of the ways in which people ask for things. */
export function toImperative(clause: string): Imperative | undefined {
  const banned = !clause.endsWith('?') && BANNED.exec(clause);
  if (banned) return { words: `do not use ${banned[1]}${banned[2]}`, force: 'policy' };
  // In "log lines should be short", the first word only looks like a verb.
  const hasSubject = /^\w+ (?!(?:we|you|i) )[a-z]+ (?:should|must) /i.test(clause);
  return hasSubject ? turnSubject(clause) : (applyFrame(clause) ?? turnSubject(clause));
}
