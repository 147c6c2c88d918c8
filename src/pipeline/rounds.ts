import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { addUsage, NO_USAGE, type Usage } from '../llm/usage.js';
import { readCache } from '../workspace/read.js';
import type { Stage, Workspace } from '../workspace/workspace.js';
import { writeCache } from '../workspace/write.js';
import type { Run } from './run.js';
import type { RunReport } from './runner.js';

/** With `--model agent`, one piece of work takes several invocations. Each new set of request files is a round. */
export interface Round {
  number: number;
  /** The kinds of request that wait, such as `extract`. None once the last round is answered. */
  tasks: string[];
  /** The size of the requests that wait. */
  tokensLeft: number;
  /** Of all rounds so far. */
  total: Usage;
}

interface OpenRound {
  number: number;
  /** The stage that waits. */
  stage: Stage;
  requests: string[];
  total: Usage;
}

const roundFile = ({ dataDir }: Workspace): string => join(dataDir, 'round.json');

function readOpenRound(workspace: Workspace): OpenRound | undefined {
  return readCache<OpenRound>(roundFile(workspace));
}

/** Whether this invocation goes on with work that an earlier one announced. */
export function isMidRound({ workspace, settings }: Pick<Run, 'workspace' | 'settings'>): boolean {
  return settings.model === 'agent' && readOpenRound(workspace) !== undefined;
}

/** Records where the rounds stand after this invocation. Undefined when it was no part of any. */
export async function recordRound(run: Run, { requests, stages }: RunReport): Promise<Round | undefined> {
  const { workspace, engine } = run;
  if (run.dryRun) return undefined;
  const open = readOpenRound(workspace);
  const total = addUsage(open?.total ?? NO_USAGE, engine.usage());
  const stage = stages.at(-1)?.stage;
  if (requests.length === 0 || !stage) {
    if (!open || !stages.some((each) => each.stage === open.stage)) return undefined;
    rmSync(roundFile(workspace), { force: true });
    return engine.name === 'agent' ? { number: open.number, tasks: [], tokensLeft: 0, total } : undefined;
  }
  const names = requests.map((path) => basename(path));
  const isSameRound = names.some((name) => open?.requests.includes(name));
  const number = (open?.number ?? 0) + (isSameRound ? 0 : 1);
  writeCache(roundFile(workspace), { number, stage, requests: names, total } satisfies OpenRound);
  const { estimateTokenCount } = await import('tokenx');
  return {
    number,
    tasks: [...new Set(names.map((name) => name.replace(/-\w+\.md$/, '')))],
    tokensLeft: requests.reduce((sum, path) => sum + estimateTokenCount(readFileSync(path, 'utf8')), 0),
    total,
  };
}
