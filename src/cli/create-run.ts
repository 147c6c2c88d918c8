import { join } from 'node:path';
import { fullName, type Repo } from '../checkout/repo.js';
import type { Engine } from '../engines/engine.js';
import { UserError } from '../errors.js';
import type { Run } from '../pipeline/run.js';
import type { Tracer } from '../trace/observers.js';
import { DATE_FORM, readDate } from '../workspace/values.js';
import { stageDir } from '../workspace/workspace.js';
import { askText, askYesNo } from './ask.js';
import type { Context } from './context.js';
import { formatUsage } from './format.js';
import type { ShownProgress } from './progress.js';
import { clientSettings, type OpenProject } from './project.js';

const ASK_ABOVE_DOLLARS = 1;

export interface RunParts {
  project: OpenProject;
  repo: Repo;
  progress: ShownProgress;
  tracer: Tracer;
  lastingDataDir: string;
}

async function loadEngine({ flags }: Context, { project, repo, progress, tracer }: RunParts): Promise<Engine> {
  const { settings, workspace } = project;
  if (settings.model === 'offline') return (await import('../engines/offline/index.js')).createOfflineEngine();
  return (await import('../engines/model/index.js')).createModelEngine({
    ...clientSettings(flags, project),
    embeddingModel: settings.embeddingModel,
    memoryDir: join(stageDir(workspace, 'synthesize'), 'memory'),
    progress,
    tracer,

    verifies: settings.verify,
    repoName: fullName(repo),
  });
}

/** Gives the stages their engine, clock and someone to ask. */
export async function createRun(context: Context, parts: RunParts): Promise<Run> {
  const { project, ...shared } = parts;
  const { progress } = parts;
  const mayAsk = context.interactive && !context.flags.yes;
  // The convention of reproducible builds.
  const fixedTime = Number(project.env.SOURCE_DATE_EPOCH) * 1000;
  let isApproved = false;
  return {
    ...project,
    ...shared,
    engine: await loadEngine(context, parts),
    dryRun: Boolean(context.flags.dryRun),
    canWait: context.interactive,
    now: () => new Date(fixedTime > 0 && fixedTime < 8e15 ? fixedTime : Date.now()),

    async askSince() {
      if (!mayAsk) return undefined;
      progress.pause();
      const objectTo = (answer: string): string | undefined =>
        !answer || readDate(answer) ? undefined : `Give ${DATE_FORM}.`;
      return readDate(
        await askText('Read reviews since which day (YYYY-MM-DD)? Leave it empty for all of them.', objectTo),
      );
    },
    async approve(estimate) {
      // The first estimate covers the later stages too.
      if (estimate.calls === 0 || isApproved) return;
      isApproved = true;
      progress.note(`${'estimate'.padEnd(10)}  ${formatUsage(estimate)}`);
      if (
        mayAsk &&
        (estimate.dollars ?? 0) > ASK_ABOVE_DOLLARS &&
        !(await askYesNo('Go on and spend about that?', false))
      ) {
        throw new UserError('Stopped before anything was sent. A later --since, or a cheaper --model, costs less.');
      }
    },
  };
}
