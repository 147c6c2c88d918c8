import { isProse } from '../../checkout/file-kinds.js';
import type { Thread } from '../../history/types.js';
import type { Lesson } from '../engine.js';
import { type Ask, readAsks } from './asks.js';
import { readInstructions } from './instruction.js';
import { isForeign } from './language.js';
import { isDistinctive, wordsIn } from './names.js';
import { matchPractices, type PracticeMatch } from './practice-cues.js';
import { codeIn, type Prose, readProse, unmask } from './prose.js';
import { isDisputed } from './replies.js';
import { readStatement, type Statement } from './statement.js';
import { asksOfEdit, type Edit, readEdit } from './suggestion.js';

/** Everything that a thread asks for. Which of it recurs is only known once all threads are read. */
export interface OfflineLesson extends Lesson {
  statements: Statement[];
  /** Every instruction, whole or not: any of them can be evidence. */
  requests: string[];
  asks: Ask[];
  /** The identifiers that the comment brings up and the commented lines lack. */
  names: string[];
  practices: PracticeMatch[];
}

const MOST_REQUESTS = 3;
const OPENING_SENTENCES = 2;
const MOST_NAMES = 3;

/** A name that comes up late in a comment, or among many others, is not what the comment is about. */
function findNewNames({ sentences, code }: Prose, { inserted }: Edit, lines: string): string[] {
  const present = new Set(wordsIn(lines));
  const opening = sentences.slice(0, OPENING_SENTENCES).flatMap(({ masked }) => codeIn(masked, code));
  return [opening, inserted].flatMap((pieces) => {
    const names = [...new Set(wordsIn(pieces.join(' ')))].filter((name) => isDistinctive(name) && !present.has(name));
    return names.length <= MOST_NAMES ? names : [];
  });
}

/** Reads the first comment by a reviewer. Null if it asks for nothing, or if the replies argue it down. */
export function readLesson(thread: Thread): OfflineLesson | null {
  const position = thread.comments.findIndex(({ citable }) => citable);
  const comment = thread.comments[position];
  if (!comment || isDisputed(comment, thread.comments.slice(position + 1))) return null;
  const prose = readProse(comment.body);
  const sentences = prose.sentences.map(({ masked }) => masked);
  if (isForeign(sentences.join(' '))) return null;

  const instructions = readInstructions(sentences);
  const statements = instructions.flatMap((found) => (found && readStatement(found, prose, thread)) ?? []);
  const requests = instructions
    .flatMap((found) => (found && found.force !== 'report' ? unmask(found.words, prose.code) : []))
    .slice(0, MOST_REQUESTS);
  const lines = thread.commentedLines.join('\n');
  const edit = readEdit(thread.commentedLines, prose.suggestion);
  const asks = [...readAsks(prose, instructions, lines), ...(isProse(thread.path) ? [] : asksOfEdit(edit))];
  const practices = matchPractices(prose, edit, thread.path);
  if (!prose.suggestion && [statements, requests, asks, practices].every(({ length }) => length === 0)) return null;

  const names = findNewNames(prose, edit, lines);
  const text = statements[0]?.text ?? '';
  return { thread: thread.id, comment: comment.id, text, statements, requests, asks, names, practices };
}
