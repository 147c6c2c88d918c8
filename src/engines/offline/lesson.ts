import type { Thread, ThreadComment } from '../../history/types.js';
import type { Lesson } from '../engine.js';
import { isProseFile, readEdit, type Swap } from './edits.js';
import { type Force, type Instruction, readInstruction } from './instruction.js';
import { type Prose, readProse, unmask } from './prose.js';
import { judgeOutcome } from './replies.js';
import { type Fitness, isUsableReason, mayStandAlone, measureFitness } from './standalone.js';
import { loadTagger } from './tagger.js';

/** An instruction in a reviewer's own words that stands alone. */
export interface Statement extends Fitness {
  comment: number;
  /** Without its full stop. */
  text: string;
  reason?: string;
  force: Force;
  local: boolean;
}

/** Everything that a thread might teach. Which of it recurs is only known once all threads are read. */
export interface OfflineLesson extends Lesson {
  statements: Statement[];
  swaps: Swap[];
  accepted: boolean;
}

async function toStatement(instruction: Instruction, prose: Prose, comment: number): Promise<Statement | undefined> {
  const { words, reason, force, local } = instruction;
  const fitness = mayStandAlone(words) && measureFitness(words, await loadTagger());
  if (!fitness || fitness.substance === 0) return undefined;
  const text = unmask(words.charAt(0).toUpperCase() + words.slice(1), prose.code);
  return {
    comment,
    text,
    reason: reason && isUsableReason(reason) ? unmask(reason, prose.code) : undefined,
    force,
    local,
    ...fitness,
  };
}

export async function readLesson(thread: Thread): Promise<OfflineLesson | null> {
  const request = thread.comments.find((comment) => comment.citable);
  if (!request) return null;
  const outcomeOf = (comment: ThreadComment) =>
    judgeOutcome(comment, thread.comments.slice(thread.comments.indexOf(comment) + 1));
  const outcome = outcomeOf(request);
  if (outcome === 'disputed') return null;
  const prose = readProse(request.body);
  const statements: Statement[] = [];
  for (const { masked } of prose.sentences) {
    const instruction = readInstruction(masked);
    const statement = instruction && (await toStatement(instruction, prose, request.id));
    if (statement) statements.push(statement);
  }
  const swaps =
    prose.suggestion && !isProseFile(thread.path) ? readEdit(thread.commentedLines, prose.suggestion).swaps : [];
  if (statements.length + swaps.length === 0) return null;
  return {
    thread: thread.id,
    comment: request.id,
    text: statements[0]?.text ?? '',
    statements,
    swaps,
    accepted: outcome === 'accepted',
  };
}
