import { fingerprint } from './agreement.js';
import { occursIn, readChoice } from './choice.js';
import type { Force } from './frames.js';
import { describeStatement, estimateGenerality, type Setting } from './generality.js';
import type { Instruction } from './instruction.js';
import { stanceOf } from './names.js';
import { unmask } from './prose.js';
import { type Fitness, isUsableReason, mayStandAlone, measureFitness } from './standalone.js';
import { loadTagger } from './tagger.js';
import { isVerb } from './verbs.js';

/** How far its words claim to hold: for the `project` (a policy, or a kind of place), or just for their `diff`. */
type Reach = 'project' | 'unsaid' | 'diff';

/** An instruction in a reviewer's own words that stands alone. */
export interface Statement {
  comment: number;
  /** Without its full stop. */
  text: string;
  /** The `fingerprint` of its text. */
  key: string;
  reason?: string;
  force: Force;
  /** How many words say what it is about. */
  substance: number;
  /** From 0 to 1: how likely it is to hold beyond its own diff. */
  generality: number;
  reach: Reach;
}

const EDITS_THE_DIFF =
  /^(?:do not )?(?:add|remove|delete|drop|change|update|rename|move|keep|leave|use|touch|replace|set) /;
const VAGUE = /\b(?:some|many|others|like|different|consistent naming|such|both|the new|each time|its|their)\b/;
/** A job for this pull request, a remark on its wording, or code named with no word of what it is for. */
const ONE_OFF =
  /\b(?:all (?:of )?the|anywhere$|^use c0de\d+ to (?:maintain|keep|be|stay) consistent|(?:people|folks|users) to)\b|^do not (?:make (?:any )?changes|change|touch|modify|mess|drop|remove|invent|encourage|force|document|mention) /;
/** "In Scala" and "for string concatenation" are kinds of place. */
const NAMES_A_FIELD =
  /\bin (?:new code|production|[A-Z][\w+#]+)(?:$|[;,])|^use (?:the )?c0de\d+ for (?!an? |the |better|more)[a-z-]+(?: [a-z-]+){1,2}$/;

/** "We use A" is a request only where the commented lines do not, and "no B" only where they have it. */
function describesTheDiff(text: string, lines: string): boolean {
  const { wanted } = stanceOf(text);
  if (wanted.length > 0) return wanted.some((name) => lines.includes(name));
  const choice = readChoice(text);
  if (!choice) return true;
  if (choice.wanted.length === 0) return !occursIn(choice.unwanted, lines);
  return occursIn(choice.wanted, lines) || (choice.unwanted.length === 0 && !choice.purpose);
}

/** A bare ban on one named thing, or on what every program does, held for its diff only. So did a task. */
function lacksScope({ force, words }: Instruction, features: readonly string[]): boolean {
  if (ONE_OFF.test(words)) return true;
  const isBare = features.includes('forbids') && !/ (?:in|for|on|from|when|unless|where|through|with) |; /.test(words);
  const bansOneThing = force !== 'policy' && /^(?:do not \w+|avoid(?: using)?) the /.test(words);
  return isBare && (bansOneThing || /^avoid \w+ (?:allocation|cop(?:y|ie)|overhead|call)s?$/.test(words));
}

function findReach(instruction: Instruction, fitness: Fitness, features: readonly string[]): Reach {
  const { force, local, words } = instruction;
  if (fitness.pointers > 0 || VAGUE.test(words) || lacksScope(instruction, features)) return 'diff';
  // A policy, or words that name a kind of place, outweigh a "here" or a "maybe" beside them.
  const saysWhere = force === 'policy' || (features.includes('plural scope') && !features.includes('expression'));
  if (local || force === 'hint') return saysWhere ? 'unsaid' : 'diff';
  if (fitness.substance < 2 && !features.includes('forbids')) return 'diff';
  const isCustom = features.includes('custom') && (features.includes('forbids') || words.includes('c0de'));
  if (force === 'policy' || isCustom || features.includes('plural scope') || NAMES_A_FIELD.test(words))
    return 'project';
  const inWords = fitness.substance - (words.match(/c0de/g)?.length ?? 0);
  return fitness.substance >= 2 && inWords > 0 && !features.includes('literal') ? 'unsaid' : 'diff';
}

function namesAParticipant(words: string, { thread }: Setting): boolean {
  const spoken = words.toLowerCase().split(/[^\w-]+/);
  return thread.comments.some(
    ({ author }) => author.length > 3 && !isVerb(author) && spoken.includes(author.toLowerCase()),
  );
}

/** The statement, and the features that its generality was estimated from. */
export async function readStatement(
  instruction: Instruction,
  setting: Setting,
): Promise<{ statement: Statement; features: string[] } | undefined> {
  const { words, reason, force } = instruction;
  const { code } = setting.prose;
  if (!mayStandAlone(words) || namesAParticipant(words, setting) || (instruction.local && /\beverywhere\b/.test(words)))
    return undefined;
  const text = unmask(words.charAt(0).toUpperCase() + words.slice(1), code);
  if (text.length > 200 || /``|\n/.test(text)) return undefined;
  if (force === 'report' && describesTheDiff(text, setting.thread.commentedLines.join('\n'))) return undefined;
  const fitness = measureFitness(words, await loadTagger());
  if (!fitness || fitness.substance <= (EDITS_THE_DIFF.test(words) ? fitness.pointers : 0)) return undefined;

  const features = describeStatement(instruction, fitness, setting);
  const statement = {
    comment: setting.comment.id,
    text,
    key: fingerprint(text),
    reason: reason && isUsableReason(reason) ? unmask(reason, code) : undefined,
    force,
    substance: fitness.substance,
    generality: estimateGenerality(features),
    reach: findReach(instruction, fitness, features),
  };
  return { statement, features };
}
