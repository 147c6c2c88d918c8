import { keywords, splitStance } from '../../rulebook/wording.js';
import { digest } from '../../text/digest.js';
import { isDistinctive, stanceOf } from './names.js';

const FORBIDS = /(?:^|, )(?:do not|never|avoid) /i;
/** The verb that opens an instruction, which says little about its subject. */
const OPENING = /^(?:(?:do not|never|always) )?\S+ /i;
const MAKES_SURE = /^make sure (?:that )?/i;
const CHOOSES = /^(?:always )?(?:use|prefer|stick|rely|call) /i;
const UNDOES = /^(?:always )?(?:remove|delete|drop|skip|omit|leave|disable|revert|replace|move|strip|exclude|hide) /i;
const ORDERS = /\b(?:before|after|from|to|into|inside|instead|than)\b/;
const WEAK_TERMS = keywords('where possible new more same some code test only also just other existing single');
/** How much of the rule's subject the request must hold, and how much of the request that must be. */
const LEAST_SHARE = { rule: 0.6, request: 0.3, otherVerb: 0.75 };

export function forbids(text: string): boolean {
  return FORBIDS.test(text);
}

/** Equal for instructions that use the same words on the same sides. */
export function fingerprint(text: string): string {
  const sides = Object.values(splitStance(text.replace(MAKES_SURE, ''))).map((side) => [...keywords(side)].sort());
  return digest(stanceOf(text), forbids(text), sides);
}

function termsOf(side: string): string[] {
  const terms = [...keywords(side.replace(MAKES_SURE, 'make ').replace(OPENING, ''))];
  // `keywords` stems "address" and "addresses", or "query" and "queries", apart.
  return terms.filter((term) => !WEAK_TERMS.has(term)).map((term) => term.replace(/(?:s+|[iy])$/, ''));
}

function actionOf(text: string): string | undefined {
  return CHOOSES.test(text) ? 'use' : OPENING.exec(text)?.[0].toLowerCase().replace('always ', '');
}

/** "Document blocks with a comment" and "add a comment to document blocks" do one thing, but "add" and "remove" do not. */
function actAlike(a: string, b: string): boolean {
  const [ours = '', theirs = ''] = [actionOf(a), actionOf(b)];
  const isIn = (action: string, text: string): boolean =>
    [...keywords(action)].some((verb) => keywords(text).has(verb));
  return ours === theirs || isIn(ours, b) || isIn(theirs, a);
}

/** Word order and word class matter little in a ban: "do not validate input with A", "never use A for input validation". */
function banTheSame(a: string, b: string): boolean {
  const [ours = [], theirs = []] = [a, b].map((text) =>
    [...keywords(splitStance(text).unwanted)].map((word) => word.replace(/ion$/, '')).sort(),
  );
  return ours.length >= 3 && ours.join() === theirs.join() && !ORDERS.test(a);
}

function sharePhrase(ours: readonly string[], theirs: readonly string[]): boolean {
  return ours.some((term, at) => at > 0 && theirs.includes(term) && theirs[theirs.indexOf(term) - 1] === ours[at - 1]);
}

function bansWhatIsAsked(ban: string, request: string): boolean {
  const [ours, theirs] = [splitStance(ban), splitStance(request)];
  const [allowed, asked, refused] = [keywords(ours.wanted), keywords(theirs.wanted), keywords(theirs.unwanted)];
  return [...keywords(ours.unwanted)].some((word) => asked.has(word) && !allowed.has(word) && !refused.has(word));
}

export function contradict(a: string, b: string): boolean {
  return bansWhatIsAsked(a, b) || bansWhatIsAsked(b, a);
}

/**
 * Whether `request` asks for what `rule` says, in other words. What they ask for and what they warn against are compared
 * apart, so that "A, not B" is never taken for "B, not A".
 */
export function echoes(request: string, rule: string): boolean {
  const side = forbids(rule) ? 'unwanted' : 'wanted';
  const [ourCode, theirCode] = [stanceOf(rule), stanceOf(request)];
  const differ = (ours: string[], theirs: string[]): boolean =>
    ours.length > 0 && theirs.length > 0 && !ours.some((name) => theirs.includes(name));
  if (differ(ourCode.wanted, theirCode.wanted) || differ(ourCode.unwanted, theirCode.unwanted)) return false;

  const [ours, theirs] = [termsOf(splitStance(rule)[side]), termsOf(splitStance(request)[side])];
  const shared = ours.filter((term) => theirs.includes(term));
  const sharesName = ourCode[side].some((name) => isDistinctive(name) && theirCode[side].includes(name));
  if (sharesName) return shared.length > 1 && !contradict(rule, request);
  if (ourCode[side].length > 0) return false;
  if (forbids(rule) && forbids(request) && banTheSame(rule, request)) return true;
  const saysMostOfIt =
    shared.length >= Math.max(3, LEAST_SHARE.otherVerb * ours.length) &&
    ![rule, request].some((text) => UNDOES.test(text));
  if (side === 'wanted' && !saysMostOfIt && !actAlike(rule, request)) return false;
  const isClose = shared.length >= Math.max(LEAST_SHARE.rule * ours.length, LEAST_SHARE.request * theirs.length);
  return isClose && sharePhrase(ours, theirs) && !contradict(rule, request);
}
