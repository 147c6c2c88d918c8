import { rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fullName } from '../../checkout/repo.js';
import { UserError } from '../../errors.js';
import { readDownloadState } from '../../history/store.js';
import { copyForDryRun } from '../../pipeline/dry-run.js';
import { resolveMerge } from '../../pipeline/merge/resolve.js';
import { recordRound } from '../../pipeline/rounds.js';
import { runStages } from '../../pipeline/runner.js';
import { loadSoundState, type State } from '../../pipeline/state.js';
import { startTrace } from '../../trace/recorder.js';
import { lockWorkspace } from '../../workspace/lock.js';
import { STAGES, type Stage, stageDir } from '../../workspace/workspace.js';
import { type Context, EXIT } from '../context.js';
import { createRun, type RunParts } from '../create-run.js';
import { useProxyFromEnvironment } from '../network.js';
import { showProgress } from '../progress.js';
import { findRepo, type OpenProject, openProject } from '../project.js';
import { reportRun } from '../run-output.js';
import { agreeOnSetUp, setUp } from '../set-up.js';
import { findWorkspace } from '../workspace.js';

function chooseStages({ command, flags }: Context): Stage[] {
  if (command !== 'run') return [command as Stage];
  const stages = STAGES.slice(STAGES.indexOf(flags.from ?? 'download')).filter((stage) => !flags.skip?.includes(stage));
  if (stages.length === 0) throw new UserError('--from and --skip leave no stage to run. Skip fewer.');
  if (flags.input && !stages.includes('download'))
    throw new UserError(
      '--input is read by the download stage, which --from or --skip leaves out. Remove one of them.',
    );
  return stages;
}

/** Everything that can be refused without writing a byte. */
async function checkBeforehand({ flags, cwd }: Context, project: OpenProject, stages: Stage[]): Promise<State> {
  const { model, embeddingModel } = project.settings;
  if (flags.fresh && flags.dryRun)
    throw new UserError('--fresh clears stage data, which --dry-run must not. Remove one of them.');
  if (flags.summary && statSync(resolve(cwd, flags.summary), { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`--summary ${flags.summary} is a folder. Give a file.`);
  }
  if (model !== 'offline') {
    (await import('../../llm/spec.js')).parseModel(model);
    const callsModel = !flags.dryRun && (stages.includes('extract') || stages.includes('synthesize'));
    if (callsModel) (await import('../../llm/endpoint.js')).assertModelReady(model, embeddingModel, project.env);
  }
  return loadSoundState(project);
}

async function runTraced(
  context: Context,
  parts: Omit<RunParts, 'progress' | 'tracer'>,
  state: State,
  stages: Stage[],
): Promise<number> {
  const { env, settings } = parts.project;
  const progress = await showProgress(context);
  const tracer = startTrace({ dataDir: parts.lastingDataDir, env });
  const run = await createRun(context, { ...parts, progress, tracer });
  context.onInterrupt(() => progress.note('Interrupted. Finished work is kept; run again to go on.'));

  const attributes = {
    'braindump.command': context.command,
    'braindump.repo': fullName(run.repo),
    'braindump.model': settings.model,
  };
  try {
    const report = await tracer.span('run', attributes, () =>
      runStages(run, state, stages, Boolean(context.flags.fresh)),
    );
    for (const warning of report.generation?.warnings ?? []) progress.warn(warning);
    progress.pause();
    await reportRun(context, run, report, run.engine.usage(), progress.warnings, await recordRound(run, report));
    return report.requests.length > 0 ? EXIT.waiting : report.failures.length > 0 ? EXIT.failed : EXIT.done;
  } finally {
    progress.pause();
    await tracer.close();
  }
}

/** `run`, and each stage's own command. */
export async function run(context: Context): Promise<number> {
  const stages = chooseStages(context);
  const found = await findWorkspace(context);
  const project = await openProject(context, found.workspace);
  const choices = await agreeOnSetUp(context, project);
  if (!context.flags.dryRun && !context.flags.preview) await resolveMerge(project, context.err.line);
  const [state, repo] = await Promise.all([
    checkBeforehand(context, project, stages),
    found.repo ?? findRepo(project, context.err.line),
  ]);
  if (!repo)
    throw new UserError(
      'The remote `origin` is missing or not on GitHub. Set repo = "owner/name" in .braindump/config.toml.',
    );
  if (context.flags.preview) return (await import('../preview.js')).printPreview(context, project, state);

  const { dryRun } = context.flags;
  // A dry run in a repository that is not set up leaves no byte behind, not even a trace.
  const leavesNothing = dryRun && choices !== undefined;
  const created = leavesNothing ? undefined : setUp(project.workspace, choices);
  if (!leavesNothing) context.onExit(await lockWorkspace(project.workspace.dataDir));
  const workspace = dryRun ? copyForDryRun(project.workspace) : project.workspace;
  if (dryRun) context.onExit(() => rmSync(workspace.dataDir, { recursive: true, force: true }));
  const lastingDataDir = (leavesNothing ? workspace : project.workspace).dataDir;
  await useProxyFromEnvironment(project.env);
  try {
    return await runTraced(context, { project: { ...project, workspace }, repo, lastingDataDir }, state, stages);
  } catch (error) {
    // A first run that got no comment at all, as with a bad export, leaves nothing behind.
    const isEmptyHanded = context.flags.input && !readDownloadState(stageDir(project.workspace, 'download'));
    if (isEmptyHanded) created?.undo();
    throw error;
  }
}
