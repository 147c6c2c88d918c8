import { join } from 'node:path';
import type { Thread } from '../../history/types.js';
import { pack } from '../../llm/prompts.js';
import type { Shortfall } from '../../llm/question.js';
import { digest } from '../../text/digest.js';
import { count } from '../../text/plain-text.js';
import { readCache } from '../../workspace/read.js';
import { writeCache } from '../../workspace/write.js';
import type { Verdict } from '../engine.js';
import { type Excerpt, excerptSize, excerptThread } from './excerpt.js';
import { lessonsSchema, poseThreads } from './lessons.js';
import type { Session } from './session.js';

const MOST_THREADS = 90;

const batchesFile = ({ answersDir }: Session): string => join(answersDir, 'open-batches.json');

function keyOf(thread: Thread, { model, prompts }: Session): string {
  const citable = thread.comments.map((comment) => comment.citable);
  return digest(model, prompts.extract.instructions, thread.id, thread.digest, citable);
}

export async function batchThreads(threads: Thread[], session: Session): Promise<Excerpt[][]> {
  const { room } = session.prompts.extract;
  const waiting = new Map<string, Excerpt>();
  for (const thread of threads.toSorted((a, b) => a.pr - b.pr || a.id - b.id)) {
    waiting.set(keyOf(thread, session), await excerptThread(thread, room, session.redact));
  }

  // A request that is already out keeps its threads, and so its id, whatever else was answered or downloaded since.
  const batches: Excerpt[][] = [];
  for (const keys of readCache<string[][]>(batchesFile(session)) ?? []) {
    const batch = keys.flatMap((key) => waiting.get(key) ?? []);
    const size = batch.reduce((sum, excerpt) => sum + excerptSize(excerpt), 0);
    if (batch.length < keys.length || size > room) continue;
    batches.push(batch);
    for (const key of keys) waiting.delete(key);
  }

  // Outsiders' words travel apart, where they cannot sway the verdict on anyone else's thread.
  const hasOutsider = ({ comments }: Excerpt): boolean => comments.some(({ role }) => role === 'outsider');
  const rest = [...waiting.values()];
  for (const group of [rest.filter((excerpt) => !hasOutsider(excerpt)), rest.filter(hasOutsider)]) {
    batches.push(...pack(group, excerptSize, room, MOST_THREADS));
  }
  return batches;
}

export async function extract(
  threads: Thread[],
  store: (verdicts: Verdict[]) => void,
  session: Session,
): Promise<Shortfall> {
  const batches = await batchThreads(threads, session);
  const keys = batches.map((batch) => batch.map(({ thread }) => keyOf(thread, session)));
  writeCache(batchesFile(session), keys);

  let dropped = 0;
  const shortfall = await session.ask({
    task: 'extract',
    activity: 'Reading threads',
    noun: 'thread',
    storesItself: true,
    instructions: session.prompts.extract.instructions,
    schema: lessonsSchema,
    batches,
    describe: ({ thread }) => thread.comments[0]?.url ?? `thread ${thread.id}`,
    pose: (batch) =>
      poseThreads(batch, (verdicts, unfounded) => {
        store(verdicts);
        dropped += unfounded;
      }),
  });
  if (dropped > 0)
    session.progress.note(`Left out ${count(dropped, 'lesson')} whose words the reviews do not bear out.`);
  return shortfall;
}
