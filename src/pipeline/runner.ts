import { existsSync, renameSync, rmSync } from 'node:fs';
import type { Usage } from '../engines/engine.js';
import { readDownloadState } from '../history/store.js';
import { finishInterruptedWrite, hasInterruptedWrite } from '../output/apply.js';
import { isModel, type Mark } from '../rulebook/rule.js';
import { type Stage, stageDir } from '../workspace/paths.js';
import { count } from '../workspace/plain-text.js';
import { fullName } from '../workspace/repo.js';
import { writeAtomic } from '../workspace/write.js';
import { readCurrentRules } from './current-rules.js';
import { download } from './download.js';
import { extract } from './extract.js';
import { type Generation, generate } from './generate.js';
import { group } from './group.js';
import { rereadingFlag } from './mark.js';
import { place } from './place.js';
import type { Run, StageOutcome } from './run.js';
import { readStage, resultFile } from './stage-data.js';
import { synthesize } from './synthesize.js';

export interface RunReport {
  stages: { stage: Stage; summary: string; skipped: boolean }[];
  failures: string[];
  requests: string[];
  estimate?: Usage;
  generation?: Generation;
  /** Why the history taught little or nothing. */
  explanation?: string;
}

async function downloadStage(run: Run, mark: Mark | undefined): Promise<StageOutcome> {
  const { workspace, settings } = run;
  const { comments, added, updated, requests } = await download({
    ...run,
    dir: stageDir(workspace, 'download'),
    lastRunFile: workspace.lastRunFile,
    input: settings.input,
    since: settings.since,
    configSince: settings.configSince,
    // A fresh clone starts where the committed rules did.
    fallbackSince: async () => (mark ? mark.since : run.askSince()),
  });
  const details = [
    count(added, 'new', 'new'),
    updated > 0 && `${updated} edited`,
    requests > 0 && count(requests, 'request'),
  ];
  return { summary: `${count(comments, 'comment')} (${details.filter(Boolean).join(', ')})` };
}

/** The old comments go only once there are new ones: a bad export or token must not cost the history. */
async function downloadAfresh(run: Run, mark: Mark | undefined): Promise<StageOutcome> {
  const folder = stageDir(run.workspace, 'download');
  const setAside = `${folder}.old`;
  rmSync(setAside, { recursive: true, force: true });
  if (existsSync(folder)) renameSync(folder, setAside);
  try {
    return await downloadStage(run, mark);
  } finally {
    if (!readDownloadState(folder)?.comments && existsSync(setAside)) {
      rmSync(folder, { recursive: true, force: true });
      renameSync(setAside, folder);
    }
    rmSync(setAside, { recursive: true, force: true });
  }
}

function clearStages({ workspace, settings }: Run, stages: readonly Stage[]): void {
  for (const stage of stages.filter((each) => each !== 'download')) {
    // In standalone mode the last stage's folder holds the agent files, with people's edits.
    rmSync(stage === 'generate' ? resultFile(workspace, stage) : stageDir(workspace, stage), {
      recursive: true,
      force: true,
    });
  }
  if (stages.includes('extract') && isModel(settings.model)) writeAtomic(rereadingFlag(workspace), '');
}

/** Runs these stages in order, and stops at one that waits for answers. The caller holds the lock. */
export async function runStages(run: Run, stages: readonly Stage[], fresh: boolean): Promise<RunReport> {
  const { workspace, progress } = run;
  if (!run.dryRun) finishInterruptedWrite(workspace);
  else if (hasInterruptedWrite(workspace))
    progress.warn('The last run was interrupted while writing. Run without --dry-run to finish it.');
  const { stored } = await readCurrentRules(run);
  const mark = stored.repo.toLowerCase() === fullName(run.repo).toLowerCase() ? stored.mark : undefined;

  const report: RunReport = { stages: [], failures: [], requests: [] };
  const actions: Record<Stage, () => Promise<StageOutcome>> = {
    download: () => (fresh ? downloadAfresh(run, mark) : downloadStage(run, mark)),
    extract: () => extract(run, mark),
    synthesize: async () => synthesize(run, await readCurrentRules(run), mark),
    place: async () => place(run, await readCurrentRules(run)),
    group: async () => group(run, await readCurrentRules(run)),
    generate: async () => {
      report.generation = await generate(run, await readCurrentRules(run));
      if (report.generation.rules === 0 || report.generation.changes.added.length > 0) {
        report.explanation = readStage(workspace, 'synthesize')?.data.explanation;
      }
      return report.generation;
    },
  };

  for (const stage of stages) {
    if (fresh && stage === stages.find((each) => each !== 'download')) clearStages(run, stages);
    const outcome = await run.tracer.span(stage, { 'braindump.stage': stage }, async (span) => {
      const result = await actions[stage]();
      span.set({ 'braindump.summary': result.summary, 'braindump.skipped': result.skipped });
      if (result.failures?.[0]) span.fail(new Error(result.failures[0]));
      return result;
    });
    const { summary, skipped = false, failures = [], requests = [], estimate } = outcome;
    progress.note(`${stage.padEnd(10)}  ${summary}${skipped ? ' (up to date, skipped)' : ''}`);
    report.stages.push({ stage, summary, skipped });
    report.failures = [...new Set([...report.failures, ...failures])];
    if (requests.length > 0 || estimate) return { ...report, requests, estimate };
  }
  return report;
}
