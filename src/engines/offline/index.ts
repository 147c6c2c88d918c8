import { setImmediate } from 'node:timers/promises';
import { NO_USAGE } from '../../llm/usage.js';
import type { Engine } from '../engine.js';

/** Raise it whenever a thread could get another verdict: cached lessons are then redone. */
export const OFFLINE_VERSION: number = 11;

const BATCH = 1000;

/** Judges by local text analysis. Its parts are loaded on first use, so that a run with nothing new stays quick. */
export function createOfflineEngine(): Engine {
  return {
    name: 'offline',
    isPaid: false,
    version: String(OFFLINE_VERSION),
    estimate: async () => NO_USAGE,
    usage: () => NO_USAGE,

    async extract(threads, store) {
      const { readLesson } = await import('./lesson.js');
      for (let start = 0; start < threads.length; start += BATCH) {
        store(threads.slice(start, start + BATCH).map((thread) => ({ thread: thread.id, lesson: readLesson(thread) })));
        // Lets an interrupt and the progress display have their turn.
        await setImmediate();
      }
      return { failures: [], requests: [] };
    },

    async synthesize(input) {
      const { synthesize } = await import('./synthesize.js');
      return synthesize(input);
    },
  };
}
