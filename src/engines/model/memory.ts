import { join } from 'node:path';
import { readCache } from '../../workspace/read.js';
import { writeCache } from '../../workspace/write.js';
import type { Lesson } from '../engine.js';
import type { GrowingCandidate, LessonEvidence } from './candidates.js';
import type { Session } from './session.js';

/** What the engine keeps between runs, so that a week pays only for its new lessons. */
export interface Memory {
  candidates: GrowingCandidate[];
  /** Threads whose lesson changed or went away, so that the rulebook's citing them no longer counts. */
  released: number[];
  /** A round is under way. It is finished before anything new is let in, so that its requests stay the same. */
  asking: boolean;
}

const memoryFile = ({ memoryDir }: Session): string => join(memoryDir, 'clusters.json');

type EarlierMemory = { clusters?: (GrowingCandidate & { support: LessonEvidence[] })[] };

export function readMemory(session: Session): Memory {
  // It was paid for, so a file with the first release's field names is read too.
  const { clusters = [], ...stored } = readCache<Memory & EarlierMemory>(memoryFile(session)) ?? {};
  const candidates = clusters.map(({ support, ...candidate }) => ({ ...candidate, evidence: support }));
  return { candidates, released: [], asking: false, ...stored };
}

export function writeMemory(session: Session, memory: Memory): void {
  writeCache(memoryFile(session), memory);
}

/** How many of these lessons a model has yet to sort. */
export function countUnsorted({ candidates }: Memory, lessons: readonly Lesson[]): number {
  const evidence = candidates.flatMap((candidate) => (candidate.awaits ? [] : candidate.evidence));
  const sorted = new Map(evidence.map(({ thread, lesson }) => [thread, lesson]));
  return lessons.filter(({ thread, text }) => sorted.get(thread) !== text).length;
}
