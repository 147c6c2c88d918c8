import { rmSync } from 'node:fs';
import { finishInterruptedWrite, hasInterruptedWrite } from '../agent-files/apply.js';
import { fullName } from '../checkout/repo.js';
import { addUsage, type Usage } from '../llm/usage.js';
import type { Mined } from '../plan/inputs.js';
import { modelMark } from '../rulebook/rule.js';
import type { Ruling } from '../rulebook/ruling.js';
import { type Stage, stageDir } from '../workspace/workspace.js';
import { download } from './download.js';
import { extract } from './extract.js';
import { type Generation, generate } from './generate.js';
import { viewSelection } from './group.js';
import { viewPlacement } from './place.js';
import { nothingMined, type Planning, startPlanning } from './planning.js';
import { readMined, requireMined } from './rulings.js';
import type { Run, StageOutcome } from './run.js';
import { resultFile } from './stage-cache.js';
import { loadSoundState, type State } from './state.js';
import { synthesize } from './synthesize.js';
import { restartVerdicts } from './verdicts.js';
import { announceVerification, estimateVerifying, reopenRules, verify } from './verify.js';
import { forgetViews, limitsOf, readViews, recordView } from './views.js';

export interface RunReport {
  stages: { stage: Stage; summary: string; skipped: boolean }[];
  failures: string[];
  requests: string[];
  notes: string[];
  estimate?: Usage;
  generation?: Generation;
  rejected?: Ruling[];
  /** Why the history taught little or nothing, or what the offline engine had to leave. */
  explanation?: string;
  /** The model that read the reviews before this run. */
  earlierModel?: string;
}

function clearStages(run: Run, state: State, stages: readonly Stage[]): void {
  const { workspace, engine } = run;
  if (stages.includes('extract')) {
    rmSync(resultFile(workspace, 'extract'), { force: true });
    restartVerdicts(workspace, engine);
  }
  if (stages.includes('synthesize')) {
    rmSync(stageDir(workspace, 'synthesize'), { recursive: true, force: true });
    reopenRules(run, state);
  }
  forgetViews(workspace, stages);
}

/** `generate` can do without mining, if there are committed rules or overrides to apply. */
function minedFor(stage: Stage, { workspace }: Run, { rulebook }: State): Mined {
  const mayDoWithout = stage === 'generate' && rulebook.rules.length > 0;
  return mayDoWithout ? (readMined(workspace) ?? nothingMined(rulebook)) : requireMined(workspace);
}

/** Runs these stages in order, and stops at one that waits for answers. The caller holds the lock. */
export async function runStages(
  run: Run,
  loaded: State,
  stages: readonly Stage[],
  isFresh: boolean,
): Promise<RunReport> {
  const { workspace, progress, settings } = run;
  if (!run.dryRun) finishInterruptedWrite(workspace);
  else if (hasInterruptedWrite(workspace))
    progress.warn('The last run was interrupted while writing. Run without --dry-run to finish it.');

  let state = loaded;
  let planning: Planning | undefined;
  /** A person may edit the files while a long stage works. */
  async function currentState(): Promise<State> {
    if (state.isOutdated()) state = await loadSoundState(run);
    return state;
  }
  async function currentPlanning(stage: Stage): Promise<Planning> {
    if (planning?.state !== (await currentState())) planning = await startPlanning(state, minedFor(stage, run, state));
    return planning as Planning;
  }
  const { stored } = await currentState();
  const mark = stored.repo.toLowerCase() === fullName(run.repo).toLowerCase() ? stored.mark : undefined;

  const report: RunReport = {
    stages: [],
    failures: [],
    requests: [],
    notes: [],
    earlierModel: modelMark(mark)?.engine,
  };
  const actions: Record<Stage, () => Promise<StageOutcome>> = {
    download: () => download(run, mark, isFresh),
    extract: () => extract(run, mark),
    async synthesize() {
      const mining = await synthesize(run, await currentState(), mark);
      const outcome = await verify(run, await currentState(), mining);
      report.rejected = outcome.rejected;
      return outcome;
    },
    place: async () => recordView(run, 'place', viewPlacement(await currentPlanning('place'), settings)),
    async group() {
      const limits = limitsOf(settings, readViews(workspace).place);
      return recordView(run, 'group', viewSelection(await currentPlanning('group'), limits));
    },
    async generate() {
      const { place, group } = readViews(workspace);
      const generation = await generate(run, await currentPlanning('generate'), limitsOf(settings, place, group));
      const hasMined = report.stages.some(({ stage, skipped }) => stage === 'synthesize' && !skipped);
      if (generation.rules === 0 || generation.changes.added.length > 0 || (hasMined && settings.model === 'offline'))
        report.explanation = planning?.mined.explanation;
      report.generation = generation;
      return generation;
    },
  };

  if (stages.includes('synthesize')) announceVerification(run, state);
  for (const stage of stages) {
    // Not before the download, so that a bad token or export costs nothing.
    if (isFresh && stage === stages.find((each) => each !== 'download')) clearStages(run, state, stages);
    const outcome = await run.tracer.span(stage, { 'braindump.stage': stage }, async (span) => {
      const result = await actions[stage]();
      span.set({ 'braindump.summary': result.summary, 'braindump.skipped': result.skipped });
      if (result.failures?.[0]) span.fail(new Error(result.failures[0]));
      return result;
    });
    const { summary, skipped = false, failures = [], requests = [], estimate } = outcome;
    progress.note(`${stage.padEnd(10)}  ${summary}${skipped ? ' (up to date, skipped)' : ''}`);
    report.stages.push({ stage, summary, skipped });
    report.notes.push(...(outcome.notes ?? []));
    report.failures = [...new Set([...report.failures, ...failures])];
    if (estimate) return { ...report, estimate: addUsage(estimate, await estimateVerifying(run, state)) };
    if (requests.length > 0) return { ...report, requests };
  }
  return report;
}
