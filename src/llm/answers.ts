import { join } from 'node:path';
import { digest } from '../text/digest.js';
import { readCache } from '../workspace/read.js';
import { writeCache } from '../workspace/write.js';
import { type Job, type Question, readAnswer } from './question.js';

/** The cache entry for one request to one model. */
export interface Slot<Answer> {
  /** Names the request by its content. */
  id: string;
  answer?: Answer;
  /** The whole batch got no usable answer before, so only its halves are worth asking about. */
  split: boolean;
  save(entry: { answer: Answer } | { split: true }): void;
}

export function openSlot<Item, Answer>(
  { model, answersDir }: { model: string; answersDir: string },
  job: Job<Item, Answer>,
  question: Question<Answer>,
): Slot<Answer> {
  const id = `${job.task}-${digest(model, job.instructions, question.material).slice(0, 12)}`;
  const path = join(answersDir, `${id}.json`);
  const stored = readCache<{ answer?: unknown; split?: boolean }>(path);
  const reading = stored?.answer ? readAnswer(JSON.stringify(stored.answer), job.schema, question) : undefined;
  return {
    id,
    answer: reading && 'answer' in reading ? reading.answer : undefined,
    split: Boolean(stored?.split),
    save(entry) {
      if ('split' in entry || !job.storesItself) writeCache(path, entry);
    },
  };
}
