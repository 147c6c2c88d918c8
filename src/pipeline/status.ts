import { hasInterruptedWrite } from '../agent-files/apply.js';
import { readDownloadState } from '../history/store.js';
import type { Usage } from '../llm/usage.js';
import { differsInSubstance } from '../rulebook/provenance.js';
import { writtenRules } from '../rulebook/rule.js';
import { count } from '../text/plain-text.js';
import { STAGES, type Stage, stageDir } from '../workspace/workspace.js';
import { extractBasis } from './extract.js';
import { viewSelection } from './group.js';
import { viewPlacement } from './place.js';
import { startPlanning } from './planning.js';
import { readMined } from './rulings.js';
import type { Project } from './run.js';
import { readSpending } from './spending.js';
import { isCurrent, readStage } from './stage-cache.js';
import type { State } from './state.js';
import { synthesizeBasis } from './synthesize.js';
import { limitsOf, readViews } from './views.js';

export interface StageStatus {
  stage: Stage;
  state: 'not run' | 'unfinished' | 'stale' | 'up to date';
  summary?: string;
  finishedAt?: string;
  spent?: Usage;
}

/** A stage is stale when it would now give another result, or when an earlier stage is not up to date. */
export async function readStatus(project: Project, state: State): Promise<StageStatus[]> {
  const { workspace, settings } = project;
  const download = readDownloadState(stageDir(workspace, 'download'));
  const [extraction, synthesis, views] = [
    readStage(workspace, 'extract'),
    readStage(workspace, 'synthesize'),
    readViews(workspace),
  ];
  const mined = readMined(workspace);
  const planning = mined && (await startPlanning(state, mined));
  const selection = (): string | undefined => planning && viewSelection(planning, limitsOf(settings)).outcome;
  const results: Record<Stage, { summary: string; finishedAt: string; complete?: boolean } | undefined> = {
    download: download && {
      ...download,
      summary: `${count(download.comments, 'comment')}, ${count(download.pulls, 'pull request')}`,
    },
    extract: extraction,
    synthesize: synthesis && { ...synthesis, complete: mined?.whole },
    place: views.place,
    group: views.group,
    generate: views.generate,
  };
  const isFresh: Record<Stage, () => boolean> = {
    download: () => true,
    extract: () => isCurrent(extraction, extractBasis(project, state.stored.mark)),
    synthesize: () => isCurrent(synthesis, synthesizeBasis(project, state)),
    place: () => views.place?.outcome === (planning && viewPlacement(planning, settings).outcome),
    group: () => views.group?.outcome === selection(),
    generate: () => views.generate?.outcome === selection() && !hasInterruptedWrite(workspace) && isWritten(state),
  };

  const spending = readSpending(workspace);
  const statuses: StageStatus[] = [];
  for (const stage of STAGES) {
    const result = results[stage];
    const isUpToDate = result && statuses.every((earlier) => earlier.state === 'up to date') && isFresh[stage]();
    const verdict = !result
      ? 'not run'
      : result.complete === false
        ? 'unfinished'
        : isUpToDate
          ? 'up to date'
          : 'stale';
    statuses.push({
      stage,
      state: verdict,
      summary: result?.summary,
      finishedAt: result?.finishedAt,
      spent: spending.get(stage),
    });
  }
  return statuses;
}

/** Whether the files hold every rule, in the layout that the config asks for. */
function isWritten({ stored, rulebook, positions, files }: State): boolean {
  const { root, filename, markers } = files.output;
  const hasAllBullets = writtenRules(rulebook).every(({ id }) => positions.has(id));
  return hasAllBullets && !differsInSubstance(stored, { ...rulebook, layout: { root, filename, markers } });
}
