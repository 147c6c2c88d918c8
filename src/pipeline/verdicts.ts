import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine, Lesson, Verdict } from '../engines/engine.js';
import { OFFLINE_VERSION } from '../engines/offline/index.js';
import type { Thread } from '../history/types.js';
import { isModel } from '../rulebook/rule.js';
import { readCacheLines } from '../workspace/read.js';
import { stageDir, type Workspace } from '../workspace/workspace.js';
import { appendCacheLines, writeAtomic } from '../workspace/write.js';
import { rereadingFlag } from './mark.js';

export interface StoredVerdict extends Verdict {
  /** `versionOf` the thread when it was judged. */
  digest: string;
  /** The `version` of the engine that gave it. */
  by?: string;
  /** Not judged here: the committed mark says that a model has read it. */
  covered?: boolean;
}

/** A verdict cites a comment, so it holds only while the words, and who may be cited, are the same. */
export function versionOf({ digest, comments }: Thread): string {
  return `${digest}-${comments.map(({ citable }) => Number(citable)).join('')}`;
}

/** All models share their verdicts, so changing the model costs nothing. The offline engine's go with its version. */
export function verdictFile(workspace: Workspace, engine: string): string {
  return join(stageDir(workspace, 'extract'), isModel(engine) ? 'model.jsonl' : `offline-${OFFLINE_VERSION}.jsonl`);
}

export function verdictBytes(workspace: Workspace, engine: string): number {
  return statSync(verdictFile(workspace, engine), { throwIfNoEntry: false })?.size ?? 0;
}

export interface Verdicts {
  /** On the thread as it is now. */
  of(thread: Thread): StoredVerdict | undefined;
  /** The last one on any version of the thread. */
  latest(thread: Thread): StoredVerdict | undefined;
  add(verdicts: StoredVerdict[]): void;
}

/** A line of the verdict file which sets aside all earlier verdicts but those of this engine version. */
interface FreshStart {
  onlyBy: string;
}

/** The one store of verdicts. Lines are only added, so that nothing paid for is lost. */
export function openVerdicts(workspace: Workspace, engine: string): Verdicts {
  const file = verdictFile(workspace, engine);
  const lines = readCacheLines<StoredVerdict | FreshStart>(file);
  const start = lines.findLastIndex((line) => 'onlyBy' in line);
  const { onlyBy } = (lines[start] ?? {}) as Partial<FreshStart>;
  const byThread = new Map<number, StoredVerdict[]>();
  const remember = (verdict: StoredVerdict): unknown =>
    byThread.set(verdict.thread, [verdict, ...(byThread.get(verdict.thread) ?? [])]);
  for (const [index, line] of lines.entries())
    if ('thread' in line && (index > start || line.by === onlyBy)) remember(line);
  return {
    of: (thread) => byThread.get(thread.id)?.find(({ digest }) => digest === versionOf(thread)),
    latest: (thread) => byThread.get(thread.id)?.[0],
    add(verdicts) {
      appendCacheLines(file, verdicts);
      verdicts.forEach(remember);
    },
  };
}

/** For `--fresh`: the whole history is read again, but this very model is not asked what it has answered before. */
export function restartVerdicts(workspace: Workspace, { name, isPaid, version }: Engine): void {
  if (!isPaid) rmSync(verdictFile(workspace, name), { force: true });
  else {
    appendCacheLines(verdictFile(workspace, name), [{ onlyBy: version }]);
    writeAtomic(rereadingFlag(workspace), '');
  }
}

export function lessonsOf(threads: readonly Thread[], verdicts: Verdicts): Lesson[] {
  return threads.flatMap((thread) => (verdicts.of(thread) ?? verdicts.latest(thread))?.lesson ?? []);
}
