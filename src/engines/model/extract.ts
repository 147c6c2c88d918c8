import { join } from 'node:path';
import type { Thread } from '../../history/types.js';
import { digest } from '../../workspace/digest.js';
import { count } from '../../workspace/plain-text.js';
import { readCache, readCacheLines } from '../../workspace/read.js';
import { appendCacheLines, writeCache } from '../../workspace/write.js';
import type { Shortfall, Verdict } from '../engine.js';
import { readBacklog, writeBacklog } from './backlog.js';
import { type Excerpt, excerptSize, excerptThread } from './excerpt.js';
import { lessonsSchema, poseThreads } from './lessons.js';
import { pack } from './prompts.js';
import type { Ask } from './question.js';
import type { Session } from './session.js';

const MOST_THREADS = 90;

const verdictsFile = ({ answersDir }: Session): string => join(answersDir, 'verdicts.jsonl');
const batchesFile = ({ answersDir }: Session): string => join(answersDir, 'open-batches.json');

function keyOf(thread: Thread, { model, prompts }: Session): string {
  const citable = thread.comments.map((comment) => comment.citable);
  return digest(model, prompts.extract.instructions, thread.id, thread.digest, citable);
}

/** Verdicts are kept by thread as well as by request, so they stay free however the threads are batched later. */
export function loadVerdicts(session: Session): (thread: Thread) => Verdict | undefined {
  const records = readCacheLines<{ key: string; verdict: Verdict }>(verdictsFile(session));
  const verdicts = new Map(records.map(({ key, verdict }) => [key, verdict]));
  return (thread) => verdicts.get(keyOf(thread, session));
}

export async function planExtraction(
  threads: Thread[],
  session: Session,
): Promise<{ cached: Verdict[]; batches: Excerpt[][] }> {
  const { room } = session.prompts.extract;
  const verdictOf = loadVerdicts(session);
  const cached: Verdict[] = [];
  const waiting = new Map<string, Excerpt>();
  for (const thread of threads.toSorted((a, b) => a.pr - b.pr || a.id - b.id)) {
    const verdict = verdictOf(thread);
    if (verdict) cached.push(verdict);
    else waiting.set(keyOf(thread, session), await excerptThread(thread, room, session.redact));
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
  return { cached, batches };
}

export async function extract(
  threads: Thread[],
  store: (verdicts: Verdict[]) => void,
  session: Session,
  ask: Ask,
): Promise<Shortfall> {
  const { cached, batches } = await planExtraction(threads, session);
  const keep = (verdicts: Verdict[]): void => {
    writeBacklog(session, readBacklog(session) + verdicts.filter(({ lesson }) => lesson).length);
    store(verdicts);
  };
  if (cached.length > 0) keep(cached);
  const keys = batches.map((batch) => batch.map(({ thread }) => keyOf(thread, session)));
  writeCache(batchesFile(session), keys);

  let dropped = 0;
  const shortfall = await ask({
    task: 'extract',
    instructions: session.prompts.extract.instructions,
    schema: lessonsSchema,
    batches,
    describe: ({ thread }) => thread.comments[0]?.url ?? `thread ${thread.id}`,
    pose: (batch) =>
      poseThreads(batch, (verdicts, unfounded) => {
        const records = batch.map(({ thread }, index) => ({ key: keyOf(thread, session), verdict: verdicts[index] }));
        appendCacheLines(verdictsFile(session), records);
        keep(verdicts);
        dropped += unfounded;
      }),
  });
  if (dropped > 0)
    session.progress.note(`Left out ${count(dropped, 'lesson')} whose words the reviews do not bear out.`);
  return shortfall;
}
