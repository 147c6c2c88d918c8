import type { Thread, ThreadComment } from '../../history/types.js';
import type { Lesson } from '../engine.js';
import { type Choice, choiceOf, readChoice, readTerseChoice } from './choice.js';
import { readCorrection, readRemark } from './corrections.js';
import { isProseFile, readEdit, type Swap } from './edits.js';
import { type Instruction, readInstructions, withoutLabel } from './instruction.js';
import { isForeign } from './language.js';
import { type Mention, readMentions } from './mentions.js';
import { type Prose, readProse, unmask } from './prose.js';
import { isDisputed } from './replies.js';
import { readStatement, type Statement } from './statement.js';
import { matchThemes, type ThemeMatch } from './themes/index.js';

/** Everything that a thread might teach. Which of it recurs is only known once all threads are read. */
export interface OfflineLesson extends Lesson {
  statements: Statement[];
  /** Every instruction, whether or not it stands alone: any of them can support a rule. */
  requests: string[];
  choices: Choice[];
  mentions: Mention[];
  /** Code edits, and the names that they bring in. */
  swaps: Swap[];
  added: string[];
  term?: Swap;
  themes: ThemeMatch[];
}

interface Reading {
  comment: ThreadComment;
  prose: Prose;
  instructions: (Instruction | undefined)[];
}

/** A reply is read only when it may state a policy, which spares most of them. */
const POLICY_CUE = /\b(?:always|never|usually|generally|in general|convention|prefer|try to avoid|don['’]t use)\b/i;
const MOST_REQUESTS = 3;
const MOST_ADDED_NAMES = 3;

/** "We never log addresses" may be a policy or a bug, so it can second a rule but not start one. */
function readHabit(sentence: string): string[] {
  const [, lead, rest] = /^we (always|never|don't|do not) (?!need|have|want|know)([^?]+?)\.?$/i.exec(sentence) ?? [];
  return lead ? [`${lead.replace("don't", 'do not')} ${rest}`] : [];
}

function readComment(comment: ThreadComment, thread: Thread): Reading | undefined {
  if (isDisputed(comment, thread.comments.slice(thread.comments.indexOf(comment) + 1))) return undefined;
  const prose = readProse(comment.body);
  const sentences = prose.sentences.map(({ masked }) => masked);
  return isForeign(sentences.join(' ')) ? undefined : { comment, prose, instructions: readInstructions(sentences) };
}

/** The first comment by a reviewer makes the request. Of later ones, only policies count. */
function readComments(thread: Thread): Reading[] {
  const [request, ...replies] = thread.comments.filter((comment) => comment.citable);
  const first = request && readComment(request, thread);
  if (!first) return [];
  const later = replies
    .filter((reply) => reply.author === request.author && POLICY_CUE.test(reply.body))
    .flatMap((reply) => readComment(reply, thread) ?? [])
    .map((reading) => ({
      ...reading,
      instructions: reading.instructions.map((found) => (found?.force === 'policy' ? found : undefined)),
    }));
  return [first, ...later];
}

/** Exported with their features for the script that trains the estimate of generality. */
export async function readStatements(
  thread: Thread,
  readings: readonly Reading[] = readComments(thread),
): Promise<{ statement: Statement; features: string[] }[]> {
  const statements = [];
  for (const { comment, prose, instructions } of readings) {
    for (const [position, instruction] of instructions.entries()) {
      const found = instruction && (await readStatement(instruction, { thread, comment, prose, position }));
      if (found) statements.push(found);
    }
  }
  return statements;
}

export async function readLesson(thread: Thread): Promise<OfflineLesson | null> {
  const readings = readComments(thread);
  if (!readings[0]) return null;
  const { comment, prose, instructions } = readings[0];
  const { path, commentedLines } = thread;
  const sentences = prose.sentences.map(({ plain }) => plain);

  const statements = (await readStatements(thread, readings)).map(({ statement }) => statement);
  const opening = withoutLabel(sentences[0] ?? '');
  const requests = [
    ...instructions.flatMap((found) => (found && found.force !== 'report' ? unmask(found.words, prose.code) : [])),
    ...statements.flatMap(({ force, text }) => (force === 'report' ? text : [])),
    ...(instructions[0] ? [] : readHabit(opening)),
  ].slice(0, MOST_REQUESTS);
  const edit = readEdit(commentedLines, prose.suggestion && !isProseFile(path) ? prose.suggestion : []);
  const { theme, term, swap } = prose.suggestion
    ? readCorrection(commentedLines, prose.suggestion, path)
    : readRemark(opening, thread);
  const swaps = swap ? [swap] : edit.swaps;
  const terse = sentences.length === 1 && !instructions[0] && readTerseChoice(opening, commentedLines.join('\n'));
  const asking = instructions.map((found) => found !== undefined && found.force !== 'report');
  const found = {
    statements,
    requests,
    choices: [...requests.flatMap((text) => readChoice(text) ?? []), ...swaps.map(choiceOf), ...(terse ? [terse] : [])],
    mentions: readMentions(prose, instructions, thread),
    swaps,
    added: edit.added.length <= MOST_ADDED_NAMES ? edit.added : [],
    themes: [...(theme ? [theme] : []), ...matchThemes(sentences, path, asking)],
  };
  if (!term && Object.values(found).every((list) => list.length === 0)) return null;
  const text = statements.toSorted((a, b) => b.generality - a.generality)[0]?.text ?? '';
  return { thread: thread.id, comment: comment.id, text, ...found, term };
}
