import { join } from 'node:path';
import type { Mined } from '../plan/inputs.js';
import { withRulings } from '../plan/rulings.js';
import type { Ruling } from '../rulebook/ruling.js';
import { readCache } from '../workspace/read.js';
import { stageDir, type Workspace } from '../workspace/workspace.js';
import { writeCache } from '../workspace/write.js';
import { readStage, requireStage } from './stage-cache.js';

interface StoredRulings {
  rulings: Ruling[];
  /** The digest of the synthesis whose candidates all have their ruling. */
  completeFor?: string;
  /** After `--fresh`, the ids of the rules that have yet to be edited anew. */
  reopened: number[];
}

const rulingsFile = (workspace: Workspace): string => join(stageDir(workspace, 'synthesize'), 'rulings.json');

export function readRulings(workspace: Workspace): StoredRulings {
  return readCache<StoredRulings>(rulingsFile(workspace)) ?? { rulings: [], reopened: [] };
}

export function writeRulings(workspace: Workspace, stored: StoredRulings): void {
  writeCache(rulingsFile(workspace), stored);
}

/** What the synthesize stage found, as verification has edited it. */
export function readMined(workspace: Workspace): Mined | undefined {
  const synthesis = readStage(workspace, 'synthesize');
  const { rulings, completeFor } = readRulings(workspace);
  return synthesis && withRulings(synthesis.data, rulings, completeFor === synthesis.digest);
}

export function requireMined(workspace: Workspace): Mined {
  return readMined(workspace) ?? requireStage(workspace, 'synthesize').data;
}
