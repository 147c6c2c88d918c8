import { keywords, splitStance } from '../../rulebook/wording.js';
import { digest } from '../../text/digest.js';
import { stanceOf } from './names.js';

const FORBIDS = /(?:^|, )(?:do not|never|avoid) /i;
const MAKES_SURE = /^make sure (?:that )?/i;
/** How many of a rule's words a request must have, to be the same request. */
const LEAST_SHARE = 0.75;

export function forbids(text: string): boolean {
  return FORBIDS.test(text);
}

/** Equal for instructions that use the same words on the same sides. */
export function fingerprint(text: string): string {
  const sides = Object.values(splitStance(text.replace(MAKES_SURE, ''))).map((side) => [...keywords(side)].sort());
  return digest(stanceOf(text), forbids(text), sides);
}

function bansWhatIsAsked(ban: string, request: string): boolean {
  const [ours, theirs] = [splitStance(ban), splitStance(request)];
  const [allowed, asked, refused] = [keywords(ours.wanted), keywords(theirs.wanted), keywords(theirs.unwanted)];
  return [...keywords(ours.unwanted)].some((word) => asked.has(word) && !allowed.has(word) && !refused.has(word));
}

export function contradict(a: string, b: string): boolean {
  return bansWhatIsAsked(a, b) || bansWhatIsAsked(b, a);
}

export function sharedWords(a: string, b: string): string[] {
  const theirs = keywords(b);
  return [...keywords(a)].filter((word) => theirs.has(word));
}

/** Whether `request` asks for what `rule` says, in nearly the same words and about the same code. */
export function echoes(request: string, rule: string): boolean {
  const ours = rule.replace(MAKES_SURE, '');
  if (sharedWords(ours, request).length < Math.max(2, LEAST_SHARE * keywords(ours).size)) return false;
  const namesOf = (text: string): string[] => Object.values(stanceOf(text)).flat();
  return namesOf(rule).every((name) => namesOf(request).includes(name)) && !contradict(rule, request);
}
