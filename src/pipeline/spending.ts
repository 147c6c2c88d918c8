import { join } from 'node:path';
import type { Engine } from '../engines/engine.js';
import { addUsage, NO_USAGE, type Usage } from '../llm/usage.js';
import { readCacheLines } from '../workspace/read.js';
import type { Stage, Workspace } from '../workspace/workspace.js';
import { appendCacheLines } from '../workspace/write.js';

const spendingFile = (workspace: Workspace): string => join(workspace.dataDir, 'spending.jsonl');

/** Returns a function that records what the engine has used since its last call. */
export function meterSpending(workspace: Workspace, stage: Stage, engine: Engine): () => void {
  let recorded = engine.usage();
  return () => {
    const total = engine.usage();
    const used: Usage = {
      calls: total.calls - recorded.calls,
      inputTokens: total.inputTokens - recorded.inputTokens,
      outputTokens: total.outputTokens - recorded.outputTokens,
      dollars: total.dollars === null ? null : total.dollars - (recorded.dollars ?? 0),
    };
    recorded = total;
    if (used.calls > 0) appendCacheLines(spendingFile(workspace), [{ stage, model: engine.name, ...used }]);
  };
}

/** Everything that this data folder has recorded, by stage. */
export function readSpending(workspace: Workspace): Map<Stage, Usage> {
  const totals = new Map<Stage, Usage>();
  for (const entry of readCacheLines<Usage & { stage: Stage }>(spendingFile(workspace))) {
    totals.set(entry.stage, addUsage(totals.get(entry.stage) ?? NO_USAGE, entry));
  }
  return totals;
}
