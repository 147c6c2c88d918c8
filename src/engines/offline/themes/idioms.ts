import type { Theme } from './theme.js';

const PYTHON = /\.pyi?$/;
const CPP = /\.(?:h|[ch]pp|cc|cxx|cu|mm)$/;
const SCRIPT = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;

/** Requests that belong to one family of languages. */
export const IDIOMS = {
  formatStrings: {
    text: 'Format strings with f-strings',
    category: 'style',
    asks: /\b(?:use|using|prefer|be|to)(?: an?| the)? `?f-?strings?\b/i,
    unless: /\blog/i,
    paths: PYTHON,
  },
  pathlib: {
    text: 'Handle file paths with `pathlib`',
    category: 'style',
    asks: /\b(?:use|using|prefer) `?pathlib\b/i,
    paths: PYTHON,
  },
  comprehensions: {
    text: 'Build lists and dicts with comprehensions where a loop only appends',
    category: 'style',
    asks: /\b(?:use|using|prefer|be|with|as)(?: an?)? (?:list|dict|set) comprehension/i,
    paths: PYTHON,
  },
  mutableDefaults: {
    text: 'Do not use a mutable value as a default argument',
    category: 'correctness',
    faults: /\bmutable (?:default|(?:\w+ )?as (?:a )?default)/i,
  },
  namedArguments: {
    text: 'Name arguments at the call site when their meaning is not obvious, as with booleans',
    category: 'style',
    asks: /\b(?:use|using|prefer|add|pass\w*(?: \w+){0,2} as)(?: an?)? (?:named|keyword)[ -](?:arg|param)/i,
    reach: 'choice',
  },
  truthiness: {
    text: 'Test for a missing value explicitly instead of relying on truthiness',
    category: 'correctness',
    asks: /\bexplicitly (?:check|compare|test)\w* (?:for|against|with|to) `?(?:undefined|null|none|nil)\b|\bcheck for `[^`]{0,60}(?:undefined|null|None)` explicitly/i,
    faults:
      /\btruth(?:y|iness) check\b.{0,60}\b(?:not enough|isn't enough|wrong)|\b(?:don't|do not|avoid) rely\w* on truthiness/i,
  },
  optionalChaining: {
    text: 'Use optional chaining for values that may be missing',
    category: 'style',
    asks: /\b(?:use|using|prefer|with) optional chaining/i,
  },
  asyncAwait: {
    text: 'Use `async` and `await` instead of chains of callbacks',
    category: 'style',
    asks: /\b(?:use|using|prefer) `?async`?(?:\/| and | ?& ?| )`?await/i,
    paths: SCRIPT,
  },
  nonNullAssertions: {
    text: 'Handle the missing case instead of using a non-null assertion',
    category: 'types',
    faults: /\b(?:avoid|don't|do not|instead of|remove|no)\b.{0,20}\b(?:non-?null assertions?|force[ -]unwrap)/i,
  },
  memoize: {
    text: 'Do not recreate objects or repeat costly work on every render',
    category: 'performance',
    faults:
      /\b(?:new|creat\w+|recreat\w+|re-?comput\w+|re-?calculat\w+|runs?)\b.{0,50}\b(?:on|for|in|with) (?:every|each) (?:re-?)?render/i,
    asks: /\b(?:should|could|can|please|let's|consider)(?: \w+){0,2} memoi[sz]|\bwrap\w*\b.{0,30}\b(?:in|with) (?:an? )?`?use(?:Memo|Callback)/i,
    paths: SCRIPT,
  },
  constReference: {
    text: 'Pass large objects by const reference instead of by value',
    category: 'performance',
    asks: /\b(?:by|use|be|take|as|make(?: [\w`]+){1,2})(?: an?)? `?const`?[ -]?(?:ref(?:erence)?s?\b|&)/i,
    paths: CPP,
  },
  smartPointers: {
    text: 'Own memory through smart pointers or containers, not raw `new` and `delete`',
    category: 'correctness',
    asks: /\b(?:use|using|prefer)(?: an?)? (?:smart pointers?|RAII|`?(?:std::)?(?:unique_ptr|make_unique))/i,
    faults: /\b(?:avoid|don't use|do not use|instead(?: of)?) (?:raw |naked )?`?new`?(?:\/| and | as |\W*$)/i,
    paths: CPP,
  },
  rangeLoops: {
    text: 'Loop over a collection directly instead of by index or iterator',
    category: 'style',
    asks: /\b(?:use|using|prefer|be)(?: an?)? (?:range[ -](?:based )?(?:for|loop)|for-?each loop|`for\W{1,5}of`|enhanced for)|\biterate (?:\w+ ){0,3}directly/i,
  },
  namedCasts: {
    text: 'Use named casts such as `static_cast` instead of C-style casts',
    category: 'types',
    faults: /\b(?:avoid|no|don't use|do not use|instead of|rather than|over)(?: \w+)? c[ -]style casts?/i,
    paths: CPP,
  },
  specifier: {
    text: 'Mark declarations `$1` wherever it applies',
    category: 'types',
    asks: /\b(?:add|missing|be|mark(?:ed)?(?: [\w`]+){0,2}|make(?: [\w`]+){1,2}) `(\[\[nodiscard\]\]|noexcept|override|explicit|#\[must_use\]|@Override)`/i,
    reach: 'choice',
  },
  macroParentheses: {
    text: 'Put parentheses around macro arguments',
    category: 'correctness',
    asks: /\bparenthes\w+\b.{0,30}\bmacro|\bmacro\b.{0,30}\bparenthes/i,
  },
  safetyComments: {
    text: 'Justify every `unsafe` block in a safety comment',
    category: 'documentation',
    asks: /\b(?:add|needs?|missing|have|write)\b.{0,15}\bsafety:?`? comments?/i,
    paths: /\.rs$/,
  },
  passContext: {
    text: "Pass the caller's context on instead of creating a new one",
    category: 'correctness',
    faults: /\b(?:instead of|rather than|avoid|don't use|do not use|why) (?:using )?`?context\.(?:Background|TODO)/i,
    asks: /\b(?:pass|propagate|plumb|thread)(?: in| down| through)? (?:the |a )?`?(?:ctx|context)`?(?: through| down| in| here|\W*$)/i,
    paths: /\.go$/,
  },
  quoteVariables: {
    text: 'Quote variable expansions in shell scripts',
    category: 'correctness',
    asks: /\b(?:double[ -])?quote (?:the |this |these |all )?(?:variables?|`\$)|\b(?:variables?|`\$[^`]+`) (?:should|must|needs? to) be (?:double[ -])?quoted/i,
    paths: /\.(?:sh|bash|ya?ml)$|Dockerfile/,
  },
  queryPerRow: {
    category: 'performance',
    faults: /\bn ?\+ ?1 (?:quer|problem|issue|here)/i,
    asks: /\b(?:use|add)\b.{0,10}\b(?:select|prefetch)_related/i,
    text: 'Fetch related rows together instead of with one query for each row',
  },
  accessibleLabels: {
    text: 'Give images and icon-only controls a text alternative',
    category: 'style',
    asks: /\b(?:add|needs?|missing|have)\b.{0,15}\b(?:alt`? (?:text|attribute|tag)|aria-label|accessible (?:name|label))/i,
  },
} satisfies Record<string, Theme>;
