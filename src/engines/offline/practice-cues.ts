import { withoutLabel } from './instruction.js';
import { PRACTICES, type Practice } from './practices.js';
import type { Prose } from './prose.js';
import type { Edit } from './suggestion.js';

export interface PracticeMatch {
  /** A key of `PRACTICES`. */
  name: string;
  /** The word that the reviewer used for the practice's `$1`. */
  word?: string;
}

const SENTENCES_READ = 3;
/** Before a cue, these turn the request round or only talk about it. */
const WAVES_OFF =
  /\b(?:not|no|never|without|unnecessary|remove|drop|avoid|instead of|rather than|why|doubt|if)\b|n't\b/i;
const ONLY_SOUNDS_NEGATIVE = /\b(?:why not|why don't|(?:shouldn't|wouldn't|can't) (?:we|it|this|you)|don't forget)\b/gi;
const DOUBTS = /\b(?:overkill|unnecessary|(?:not|isn't) (?:needed|necessary|required|worth)|is (?:fine|ok))\b/i;

function findCue({ asks }: Practice, sentence: string): RegExpExecArray | undefined {
  const found = asks.exec(sentence);
  if (!found) return undefined;
  const lead = sentence.slice(0, found.index).replace(ONLY_SOUNDS_NEGATIVE, '');
  return WAVES_OFF.test(lead) || DOUBTS.test(sentence) ? undefined : found;
}

function findMending({ follows, breaks }: Practice, { removed, inserted }: Edit): RegExpExecArray | undefined {
  if (!follows || removed.length === 0 || removed.some((line) => follows.test(line))) return undefined;
  if (breaks && !removed.some((line) => breaks.test(line))) return undefined;
  return inserted.map((line) => follows.exec(line)).find((found) => found !== null);
}

/** The practices that a comment asks for, in words or by its suggestion block. */
export function matchPractices(prose: Prose, edit: Edit, path: string): PracticeMatch[] {
  const sentences = prose.sentences.slice(0, SENTENCES_READ).map(({ plain }) => withoutLabel(plain));
  return Object.entries(PRACTICES).flatMap(([name, practice]) => {
    if (practice.paths?.test(path) === false) return [];
    const found = sentences.map((sentence) => findCue(practice, sentence)).find(Boolean) ?? findMending(practice, edit);
    return found ? { name, word: found.slice(1).find(Boolean) } : [];
  });
}
