import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Verdict } from '../engines/engine.js';
import { OFFLINE_VERSION } from '../engines/offline/index.js';
import type { Thread } from '../history/types.js';
import { isModel } from '../rulebook/rule.js';
import { stageDir, type Workspace } from '../workspace/paths.js';
import { readCacheLines } from '../workspace/read.js';

export interface StoredVerdict extends Verdict {
  /** `versionOf` the thread when it was judged. */
  digest: string;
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

/** By thread; a later verdict replaces an earlier one. */
export function readVerdicts(workspace: Workspace, engine: string): Map<number, StoredVerdict> {
  return new Map(
    readCacheLines<StoredVerdict>(verdictFile(workspace, engine)).map((verdict) => [verdict.thread, verdict]),
  );
}
