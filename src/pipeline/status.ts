import type { Usage } from '../engines/engine.js';
import { readDownloadState } from '../history/store.js';
import { hasInterruptedWrite } from '../output/apply.js';
import { STAGES, type Stage, stageDir } from '../workspace/paths.js';
import { count } from '../workspace/plain-text.js';
import type { CurrentRules } from './current-rules.js';
import { extractBasis } from './extract.js';
import { groupBasis } from './group.js';
import { placeBasis } from './place.js';
import type { Project } from './run.js';
import { readSpending } from './spending.js';
import { type Basis, isCurrent, readStage, requireStage, type StoredStage } from './stage-data.js';
import { synthesizeBasis } from './synthesize.js';

export interface StageStatus {
  stage: Stage;
  state: 'not run' | 'unfinished' | 'stale' | 'up to date';
  summary?: string;
  finishedAt?: string;
  spent?: Usage;
}

/** A stage is stale when its inputs or settings changed, or when an earlier stage is not up to date. */
export async function readStatus(project: Project, current: CurrentRules): Promise<StageStatus[]> {
  const { workspace, settings } = project;
  const bases: Record<StoredStage, () => Basis | Promise<Basis>> = {
    extract: () => extractBasis(project, current.stored.mark),
    synthesize: () => synthesizeBasis(project, current),
    place: () => placeBasis(project),
    group: () => groupBasis(project, current, settings),
    generate: () => ({ inputs: hasInterruptedWrite(workspace) ? '' : requireStage(workspace, 'group').digest }),
  };
  const spending = readSpending(workspace);
  const download = readDownloadState(stageDir(workspace, 'download'));
  const downloaded = download && {
    ...download,
    summary: `${count(download.comments, 'comment')}, ${count(download.pulls, 'pull request')}`,
  };

  const statuses: StageStatus[] = [];
  for (const stage of STAGES) {
    const result = stage === 'download' ? downloaded : readStage(workspace, stage);
    const isFresh = async (): Promise<boolean> =>
      stage === 'download' ||
      (statuses.every(({ state }) => state === 'up to date') &&
        isCurrent(readStage(workspace, stage), await bases[stage]()));
    const state = !result ? 'not run' : !result.complete ? 'unfinished' : (await isFresh()) ? 'up to date' : 'stale';
    statuses.push({
      stage,
      state,
      summary: result?.summary,
      finishedAt: result?.finishedAt,
      spent: spending.get(stage),
    });
  }
  return statuses;
}
