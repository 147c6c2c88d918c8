import { join } from 'node:path';
import type { Limits } from '../plan/inputs.js';
import { readCache } from '../workspace/read.js';
import type { Stage, Workspace } from '../workspace/workspace.js';
import { writeCache } from '../workspace/write.js';
import type { Run, StageOutcome } from './run.js';
import type { StoredStage } from './stage-cache.js';

// `place`, `group` and `generate` each show a part of the plan. They cache nothing: they only record what they showed,
// for `status`, and the limits that they were given, for the next of them.

const USUAL_FLOOR = 0.3;

export type ViewStage = Exclude<Stage, 'download' | StoredStage>;

export interface View {
  summary: string;
  /** A digest of all that the stage decided. */
  outcome: string;
  limits?: Partial<Limits>;
}

type Views = Partial<Record<Stage, View & { finishedAt: string }>>;

const viewsFile = ({ dataDir }: Workspace): string => join(dataDir, 'views.json');

export function readViews(workspace: Workspace): Views {
  return readCache<Views>(viewsFile(workspace)) ?? {};
}

export function forgetViews(workspace: Workspace, stages: readonly Stage[]): void {
  const kept = Object.entries(readViews(workspace)).filter(([stage]) => !stages.includes(stage as Stage));
  writeCache(viewsFile(workspace), Object.fromEntries(kept));
}

/** The stage counts as skipped if it showed the same last time. */
export function recordView({ workspace, now }: Run, stage: ViewStage, view: View): StageOutcome {
  const views = readViews(workspace);
  const skipped = views[stage]?.outcome === view.outcome;
  if (!skipped) writeCache(viewsFile(workspace), { ...views, [stage]: { ...view, finishedAt: now().toISOString() } });
  return { summary: view.summary, skipped };
}

/** The limits in the settings, or those that these earlier stages were given. */
export function limitsOf(
  settings: Pick<Limits, 'minScore' | 'maxRules'> & { placeFloor?: number },
  ...earlier: (View | undefined)[]
): Limits {
  const {
    floor = settings.placeFloor,
    minScore,
    maxRules,
  }: Omit<Limits, 'floor'> & Partial<Limits> = Object.assign({ ...settings }, ...earlier.map((view) => view?.limits));
  return { floor: floor ?? Math.min(USUAL_FLOOR, minScore), minScore, maxRules };
}
