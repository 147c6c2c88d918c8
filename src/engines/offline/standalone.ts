import { REFERENCE } from './prose.js';
import { isVerb } from './verbs.js';

const MOST_WORDS = 26;

/** Words that only mean something inside one conversation. */
const CONVERSATION = new RegExp(
  `\\b(?:${[
    // People and places
    `${REFERENCE}|i|me|my|we|us|our|he|she|his|her|(?<!(?:when|whenever|if|unless|before|after|that) )you|your`,
    'this|these|those|here|there(?! (?:is|are))|(?:above|below)(?! (?:an?|the|each|every|\\d|c0de))',
    'other places|elsewhere|former|latter|aforementioned|previous\\w*|next line|lines? l?\\d+|l\\d+',
    '(?:the|that) (?:pr|commit|change|suggestion|following|others?|rest|(?:first|second|last) (?:one|option))',
    'the same (?:logic|pattern|approach|way|fix)|the same(?!.* (?:as|for|in|across|throughout|everywhere) )|ones?$|as is|as well|too$|like so|as follows|that way',
    // Time
    'again|now|currently|(?<!the )current|yet|anymore|still|today|later|time being|follow-?up|(?:move|change|go|put|add|switch)(?: \\w+)? back',
    // Talk
    'nit|imo|maybe|perhaps|probably|please|idea|lol|wdyt|tbh|afaik|iirc|kinda|sort of|a bit|at least|anyways?|though',
    'but|either|suggested|mentioned|discussed|proposed|said|a look|^do not (?:see|want|care|bother|know|think|understand|have|need|like|mind|worry|ever have|get)|^(?:check|read) (?:out|other|how|the example)',
    // Vagueness
    'something|sth|smth|somewhere|somehow|stuff|things?|etc|similar\\w*|for example|accordingly|and so on|as done',
  ].join('|')})\\b`,
  'i',
);
const PERSON = /\b(?!(?:Python|Rust|Go|Java|React|Node|Ruby|Kotlin|Django|Rails)')[A-Z][a-z]+'s\b/;
const DEBRIS = /[?!<>{}[\]|\\=*#~^@&%$`…]|\.\.|\p{Extended_Pictographic}|[^\p{Script=Latin}\p{Script=Common}]/u;
const UNFINISHED =
  /\b(?:an?|the|to|of|in|on|for|with|as|at|by|from|like|and|or|but|that|than|is|are|be|if|when|instead|such|use|using|do|simply|just|both|all|into|so|via|e\.?g)$/i;
/** "Move to the top" leaves out what is moved. */
const NO_OBJECT =
  /^(?:move|put|place|add|change|rename|extract|convert|split|wrap|pass|update|set|replace|separate|keep|remove|include|use|make|assert) (?:to|into|from|out|up|with|in|as|for|at|under|outside|inside)\b/;
/** Every project has one of these, so "the" needs no earlier mention. */
const ONE_OF_A_KIND =
  /^(?:project|code ?base|repo|repository|changelog|readme|docs|documentation|public|standard|stdlib|top|end|start|beginning|bottom|user|users|caller|callers|main|imperative|present|past|same|existing|shared|ui|cli|api|database|hot|root|logger|release|future|first|tests)$/i;
const EMPTY_WORD =
  /^(?:code|way|case|cases|name|value|one|new|other|more|some|different|proper|correct|right|good|better|best|sure|possible|simple|necessary|needed|function|method|variable|line|file|use|using|instead|rather|directly|just|only|make|do|always|never|not)$/i;
const FUNCTION_WORD =
  /^(?:an?|the|all|any|each|every|no|both|and|or|as|at|by|for|from|in|into|of|on|to|with|without|via|over|up|out|than|so|if|when|where|that|which|before|after|it|its|them|they|their|is|are|be|can|should|will)$/i;
const TAKES_A_CLAUSE = /^(?:so|ensure|check|test|assert|verify)$/;
const FINITE_VERB = /^(?:is|are|was|were|will|would|should|could|can|has|does|seems?|looks|'ll|\w+n't)$/;
const JOINS_A_CLAUSE =
  /^(?:that|which|when|whenever|if|unless|where|wherever|sure|ensure|what|why|how|whether|until|before|after|while)$/;

function hasLoosePronoun(afterVerb: string[]): boolean {
  return afterVerb.some((word, at) => {
    // The word before a pronoun is its verb or preposition, so what it stands for must come earlier still.
    const earlier = afterVerb.slice(0, Math.max(0, at - 1));
    if (/^(?:it|its|them|they|their|itself)$/i.test(word)) return earlier.every((other) => FUNCTION_WORD.test(other));
    // After a noun, "that" opens a relative clause. After a verb or a preposition, it points.
    const before = afterVerb[at - 1] ?? 'to';
    return word === 'that' && !TAKES_A_CLAUSE.test(before) && (isVerb(before) || FUNCTION_WORD.test(before));
  });
}

/** A second finite verb with nothing to join it means that two sentences ran together. */
function runsOn(words: string[]): boolean {
  const finite = words.findIndex((word) => FINITE_VERB.test(word));
  return finite >= 0 && !words.slice(0, finite).some((word) => JOINS_A_CLAUSE.test(word));
}

function isClean(masked: string): boolean {
  const isBalanced = masked.split('"').length % 2 === 1 && !/[()]/.test(masked);
  return isBalanced && ![CONVERSATION, PERSON, DEBRIS, UNFINISHED, NO_OBJECT].some((pattern) => pattern.test(masked));
}

function wordsAfterVerb(masked: string): string[] {
  return (
    masked.replace(/^(?:do not |never |always )?(?:(?:ensure|check|assert|verify) that|\S+)/, '').match(/[\w-]+/g) ?? []
  );
}

/** Whether a reader who never saw the pull request could follow the instruction. */
export function standsAlone(masked: string): boolean {
  const words = masked.split(/[ ,;]+|(?='ll)/);
  return words.length <= MOST_WORDS && isClean(masked) && !runsOn(words) && !hasLoosePronoun(wordsAfterVerb(masked));
}

/** How many words say what the instruction is about. */
export function countSubstance(masked: string): number {
  return wordsAfterVerb(masked).filter((word) => !FUNCTION_WORD.test(word) && !EMPTY_WORD.test(word)).length;
}

/** Whether it has a phrase such as "the handler", which may point at something in one diff. */
export function hasPointer(masked: string): boolean {
  return [...masked.matchAll(/\bthe (?!(?:\S+ )?c0de)(\w+)/g)].some(([, noun = '']) => !ONE_OF_A_KIND.test(noun));
}

/** Whether a reason can follow the instruction as it is. */
export function isUsableReason(masked: string): boolean {
  const length = masked.split(' ').length;
  const isStatement =
    /^(?:it|they|(?:[a-z]+ )?[a-z]+s(?= are )|[a-z]+s|c0de\d+)(?:'s|'re)? /i.test(masked) && !/[,;:]/.test(masked);
  return length >= 3 && length <= 14 && isStatement && isClean(masked) && !/\b(?:that|seems?|looks)\b/.test(masked);
}
