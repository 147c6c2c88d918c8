import type { Thread } from '../../history/types.js';
import { splitStance } from '../../rulebook/wording.js';
import { fingerprint, forbids } from './agreement.js';
import type { Instruction } from './instruction.js';
import { isDistinctive, nameOf, stanceOf } from './names.js';
import { codeIn, type Prose, unmask } from './prose.js';
import { countSubstance, hasPointer, isUsableReason, standsAlone } from './standalone.js';
import { isVerb } from './verbs.js';

/** An instruction in a reviewer's own words that is a whole rule. */
export interface Statement {
  /** Without its full stop. */
  text: string;
  /** The `fingerprint` of its text. */
  key: string;
  reason?: string;
  /** Its words claim to hold for the whole project, and not only for this change. */
  isPolicy: boolean;
  /** A policy that is told as the team's custom, and says where it holds or why. */
  isCustom: boolean;
}

const LONGEST_RULE = 200;
const CONDITION = /\b(?:for|in|when|whenever|before|after|to|on|from|inside|unless|with|via) (?!it\b|them\b)\w/i;
const PICKS_OR_BANS =
  /^(?:always |never |do not )?(?:use|prefer|call|import|throw|raise|avoid(?: using| calling)?) c0de/;
/** "For prices" and "in new tests" name a kind of place. */
const KIND_OF_PLACE =
  /\b(?:for|in) (?:all |new )?(?:[\w-]+ )?(?!reasons|purposes|cases)(?:[a-z]+[^su]s|new code)(?:$|[;,]| instead)/;
const CIRCUMSTANCE = /\b(?:for|in|into|from|against|when|where|unless|than|over|instead of|to avoid) \w/;
/** "Use lower values" leaves out what they are lower than. */
const BARE_COMPARISON = /\b(?:lower|higher|larger|smaller|longer|shorter|more|less|fewer)\b(?!.* than )/;
/** Chores in one diff, and words that leave open what is meant. */
const ONE_OFF =
  /^(?:do not )?(?:remove|delete|drop|change|rename|move|touch|confirm|revert) |\b(?:some|many|others|like|(?<!each |every )different|both|the new|all (?:of )?the|anywhere$)\b/;

/** "Instead of setting it to zero and adding" retells the diff. "Instead of hard-coding paths" does not. */
const RETELLS_THE_DIFF = /\b(?:instead of|rather than) (?!.*c0de)[\w-]+ing\b(?!.*[a-z][^su]s$)/;

function isWhole(words: string, code: readonly string[], isPolicy: boolean): boolean {
  if (RETELLS_THE_DIFF.test(words)) return false;
  const names = codeIn(words, code).map(nameOf);
  const substance = countSubstance(words);
  const isChoice = forbids(words) || splitStance(words).unwanted !== '';
  if (names.length === 0) return substance >= (isChoice || isPolicy ? 2 : 3);
  // A name of one letter is some function's local variable.
  if (names.some((name) => /^\w$/.test(name))) return false;
  const isTelling = names.some(isDistinctive) || codeIn(words, code).some((piece) => piece.endsWith('()'));
  if (isChoice) return isTelling || PICKS_OR_BANS.test(words);
  return (isTelling || KIND_OF_PLACE.test(words)) && CONDITION.test(words) && substance > names.length;
}

/** "We use A" is a request only where the commented lines do not, and "no B" only where they have it. */
function describesTheDiff(text: string, { commentedLines }: Thread): boolean {
  const { wanted, unwanted } = stanceOf(text);
  const isThere = (name: string): boolean => commentedLines.some((line) => line.includes(name));
  return wanted.length > 0 ? wanted.some(isThere) : !unwanted.some(isThere);
}

function namesAParticipant(words: string, { comments }: Thread): boolean {
  const spoken = words.toLowerCase().split(/[^\w-]+/);
  return comments.some(({ author }) => author.length > 3 && !isVerb(author) && spoken.includes(author.toLowerCase()));
}

export function readStatement(
  { words, reason, force, local, isCustom }: Instruction,
  { code }: Prose,
  thread: Thread,
): Statement | undefined {
  if (!standsAlone(words) || ONE_OFF.test(words) || namesAParticipant(words, thread)) return undefined;
  const text = unmask(words.charAt(0).toUpperCase() + words.slice(1), code);
  if (text.length > LONGEST_RULE || /``|\n/.test(text)) return undefined;
  if (force === 'report' && describesTheDiff(text, thread)) return undefined;
  if (!isWhole(words, code, force === 'policy')) return undefined;

  const saysWhere = force !== 'hint' && !local && KIND_OF_PLACE.test(words) && PICKS_OR_BANS.test(words);
  const isPolicy = !hasPointer(words) && (force === 'policy' || saysWhere);
  const why = reason && isUsableReason(reason) ? unmask(reason, code) : undefined;
  const isSpecific = (why !== undefined || CIRCUMSTANCE.test(words)) && !BARE_COMPARISON.test(words);
  return {
    text,
    key: fingerprint(text),
    reason: why,
    isPolicy,
    isCustom: isCustom && isPolicy && !local && isSpecific,
  };
}
