import { splitStance } from '../../rulebook/wording.js';
import { readSubstitution } from './corrections.js';
import type { Swap } from './edits.js';

/**
 * What a request picks and what it turns down, as stemmed terms. "Prefer named exports", "no default exports please" and
 * `s/a/b/` each give one side or both, with or without backticks.
 */
export interface Choice {
  wanted: string[];
  unwanted: string[];
  /** "in handlers" */
  place?: string[];
  /** "for prices" */
  purpose?: string[];
}

const MOST_TERMS = 4;
const LONGEST_CODE = 2000;
const PICKS =
  /^\W*(?:always )?(?:use|prefer|favou?r|take|return|throw|raise|call|(?:switch|stick) (?:to|with)|go through|rely on|make (?:this|it)(?= an? )|\w+ with(?= `[^`]+`$)) (.+)|^make sure .+ (?:uses?|go(?:es)? through) (.+)/i;
const TURNS_DOWN =
  /^(?:(?:do not|never) (?:use|call|add|access|read|return|throw|commit|write|import|\w+ on)|do not|never|avoid|instead of|rather than|over|not)(?: using| calling| adding)? (.+)/i;
const PHRASE =
  /^(?:`[^`]*`|(?![,;]| (?:for|in|to|when|with|on|at|as|by|from|which|that|if|where|unless|outside|inside|and|or) )[^`])*/;
const PLACE = / in (?!general)([^`,;]+)/;
const PURPOSE = / (?:for|to) ([^`,;]+)/;
const TERSE =
  /^(?:(?:\w+ )?(?:should|must|needs to) be (?:an? )?(`[^`]+`|[\w.-]+)(?:,? (?:not|instead of|rather than) (.+?))?|(?:why not )?(`[^`]+`|[\w.-]+(?: [\w-]+)?)(?:,? please)?)[.?]?$/i;
const PADDING = stemsOf(
  'a an the any all of be it this that our your using directly plain raw bare existing just only project s function helper method library package module unit operator keyword',
);
/** Reviewers ask for these everywhere, each time for another reason. */
const EVERYDAY = stemsOf(
  `set list map dict array tuple object struct class type string str int integer bool boolean float number value variable
  constant const let enum name error exception default null none nil true false undefined loop if else switch case return
  file path config option parameter argument field property test comment one same other new more them these those
  something api version log here either both id index key data result state context optional`,
);

/** Cuts less than `keywords` does, which takes `String` for `str`. */
function stemsOf(words: string): Set<string> {
  const tokens = words.toLowerCase().match(/\w+|`[^`\w]+`/g) ?? [];
  return new Set(tokens.map((token) => token.replace(/(?<=[a-z]{4})ing$|(?<=[a-z]{3})es?$|(?<=[a-z]{2}[^s])s$/, '')));
}

function phraseOf(words: string | undefined): string[] {
  return [...stemsOf(PHRASE.exec(words ?? '')?.[0] ?? '')].filter((term) => !PADDING.has(term));
}

function termsOf(words: string | undefined): string[] {
  const terms = phraseOf(words);
  return terms.length <= MOST_TERMS ? terms : [];
}

/** Undefined for an instruction that does something other than pick or ban. */
export function readChoice(instruction: string): Choice | undefined {
  const sides = splitStance(instruction.replace(/^(?:remove|drop) (?=`[^`]+`$)/i, 'avoid '));
  const picked = PICKS.exec(sides.wanted.trim());
  const wanted = termsOf(picked?.[1] ?? picked?.[2]);
  // In "do not fall back to A", what follows "to" is the very thing banned.
  const unwanted = termsOf(TURNS_DOWN.exec(sides.wanted ? sides.unwanted : sides.unwanted.replace(' to ', ' '))?.[1]);
  if (wanted.length + unwanted.length === 0 || (sides.unwanted && !sides.wanted && unwanted.length === 0))
    return undefined;
  // "Do not use A instead of B" has three sides.
  if (/^(?:do not|never|avoid) [^;]* (?:instead of|rather than) /i.test(instruction)) return undefined;
  const [place, purpose] = [PLACE, PURPOSE].map((pattern) => pattern.exec(instruction)?.[1]);
  return {
    wanted,
    unwanted,
    ...(place && { place: phraseOf(place) }),
    ...(purpose && { purpose: phraseOf(purpose) }),
  };
}

/** "`nullptr`", "slog please", `s/a/b/` and "this should be a `Money`", unless the commented lines have it already. */
export function readTerseChoice(sentence: string, lines: string): Choice | undefined {
  const [, named, replaced, bare] = TERSE.exec(sentence) ?? [];
  const swap = readSubstitution(sentence);
  const choice = swap ? choiceOf(swap) : { wanted: termsOf(named ?? bare), unwanted: termsOf(replaced) };
  return choice.wanted.length > 0 && !occursIn(choice.wanted, lines) ? choice : undefined;
}

export function choiceOf({ from, to }: Swap): Choice {
  const [unwanted = [], wanted = []] = [from, to].map((code) => termsOf(`\`${code.replace(/(?<=\w)\(.*/, '')}\``));
  return { wanted, unwanted };
}

export function occursIn(terms: readonly string[], lines: string): boolean {
  const code = stemsOf(lines.slice(0, LONGEST_CODE));
  return (
    terms.length > 0 && terms.every((term) => (term[0] === '`' ? lines.includes(term.slice(1, -1)) : code.has(term)))
  );
}

/** "File names" are "filenames", though stemming cut an "e" from the first. */
function spellAlike(ours: readonly string[], theirs: readonly string[]): boolean {
  const [a, b] = [ours, theirs].map((terms) => terms.join('').replaceAll('e', ''));
  return ours.length !== theirs.length && a === b;
}

function compare(ours: readonly string[] = [], theirs: readonly string[] = []): 'unsaid' | 'same' | 'different' {
  if (ours.length === 0 || theirs.length === 0) return 'unsaid';
  const shared = ours.filter((term) => theirs.includes(term)).length;
  return shared === Math.min(ours.length, theirs.length) || spellAlike(ours, theirs) ? 'same' : 'different';
}

/** Whether a request, made on `lines`, makes the choice that a rule makes. Each side is compared with its own kind only. */
export function choosesAlike(rule: Choice, request: Choice, lines: string): boolean {
  const [wanted, unwanted, place, purpose] = (['wanted', 'unwanted', 'place', 'purpose'] as const).map((part) =>
    compare(rule[part], request[part]),
  );
  if (wanted === 'different' || unwanted === 'different' || place === 'different') return false;
  const crosses =
    compare(rule.wanted, request.unwanted) === 'same' && compare(rule.unwanted, request.wanted) === 'same';
  if (wanted === 'same' && unwanted === 'same') return !crosses;
  if (wanted === unwanted || purpose === 'different') return false;

  // With one side to go by, the request must name all that the rule does, and that must be telling.
  const [side, otherSide] = wanted === 'same' ? (['wanted', 'unwanted'] as const) : (['unwanted', 'wanted'] as const);
  // `Date.now` holds all of `now`, and is still what "use `now` instead of `Date.now`" turns down.
  if (compare(rule[otherSide], request[side]) === 'same' && request[side].length === rule[otherSide].length)
    return false;
  const extra = spellAlike(request[side], rule[side]) ? 0 : request[side].length - rule[side].length;
  if (extra < 0 || extra > 1) return false;
  const isTelling = rule[side].some((term) => !EVERYDAY.has(term));
  return isTelling || (extra === 0 && occursIn(rule.unwanted, lines));
}
