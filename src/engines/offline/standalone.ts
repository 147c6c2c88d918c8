import { CODE, REFERENCE } from './prose.js';
import type { Tagger, Word } from './tagger.js';

const MOST_WORDS = 26;
const IS_CODE = new RegExp(`^${CODE}`);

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
const FINITE_VERB = /^(?:is|are|was|were|will|would|should|could|can|has|does|seems?|looks|'ll)$/;
const JOINS_A_CLAUSE =
  /^(?:that|which|when|whenever|if|unless|where|wherever|sure|ensure|what|why|how|whether|until|before|after|while)$/;

interface Fitness {
  /** Words that say what the instruction is about. */
  substance: number;
  /** Phrases such as "the handler", which may point at something in one diff. */
  pointers: number;
}

function isNoun(word: Word | undefined): boolean {
  return word !== undefined && (word.tag === 'NOUN' || word.tag === 'PROPN' || IS_CODE.test(word.text));
}

function isMeaningful({ text, tag }: Word): boolean {
  return IS_CODE.test(text) || (/^(?:NOUN|PROPN|ADJ|VERB|ADV|NUM)$/.test(tag) && !EMPTY_WORD.test(text));
}

function hasLoosePronoun(words: Word[]): boolean {
  return words.some(({ text }, at) => {
    const before = words[at - 1];
    if (/^(?:it|its|them|they|their|itself)$/i.test(text)) return !words.slice(0, at).some(isNoun);
    // After a noun, "that" opens a relative clause; after "check" or "so", a statement.
    return text === 'that' && !isNoun(before) && !/^(?:so|sure|ensure|check|assert|verify)$/.test(before?.text ?? '');
  });
}

/** A second finite verb with nothing to join it means that two sentences ran together. */
function runsOn(words: Word[]): boolean {
  const finite = words.findIndex(({ text }) => FINITE_VERB.test(text));
  return finite >= 0 && !words.slice(0, finite).some(({ text }) => JOINS_A_CLAUSE.test(text));
}

function countPointers(words: Word[]): number {
  return words.filter(({ text }, at) => {
    const next = words.slice(at + 1, at + 3);
    return text === 'the' && !next.some((word) => IS_CODE.test(word.text)) && !ONE_OF_A_KIND.test(next[0]?.text ?? '');
  }).length;
}

function isClean(masked: string): boolean {
  const isBalanced = masked.split('"').length % 2 === 1 && !/[()]/.test(masked);
  return isBalanced && ![CONVERSATION, PERSON, DEBRIS, UNFINISHED, NO_OBJECT].some((pattern) => pattern.test(masked));
}

/** The quick part of `measureFitness`, which spares the tagger most clauses. */
export function mayStandAlone(masked: string): boolean {
  return masked.split(' ').length <= MOST_WORDS && isClean(masked);
}

/** Undefined when a reader who never saw the pull request could not follow the instruction. */
export function measureFitness(masked: string, tag: Tagger): Fitness | undefined {
  // The tagger reads an imperative best after a subject and a modal.
  const words = tag(`You should ${masked.replace(/^do not /, 'not ')}`).slice(2);
  if (hasLoosePronoun(words) || runsOn(words)) return undefined;
  const afterVerb = words.slice(/^(?:do not|never|always) /.test(masked) ? 2 : 1);
  const meaningful = afterVerb.filter((word, at) => isMeaningful(word) && afterVerb[at - 1]?.text !== '-');
  return { substance: meaningful.length, pointers: countPointers(words) };
}

/** Whether a reason can follow the instruction as it is. */
export function isUsableReason(masked: string): boolean {
  const length = masked.split(' ').length;
  const isStatement = /^(?:it|they|[a-z]+s|c0de\d+)(?:'s|'re)? /i.test(masked) && !/[,;:]/.test(masked);
  return length >= 3 && length <= 14 && isStatement && isClean(masked) && !/\b(?:that|seems?|looks)\b/.test(masked);
}
