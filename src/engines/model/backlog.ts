import { join } from 'node:path';
import { readCache } from '../../workspace/read.js';
import { writeCache } from '../../workspace/write.js';
import type { Session } from './session.js';

const backlogFile = ({ answersDir }: Session): string => join(answersDir, 'backlog.json');

/** How many lessons synthesis has yet to sort. An estimate needs it after a run that stopped half-way. */
export function readBacklog(session: Session): number {
  return readCache<number>(backlogFile(session)) ?? 0;
}

export function writeBacklog(session: Session, lessons: number): void {
  writeCache(backlogFile(session), lessons);
}
