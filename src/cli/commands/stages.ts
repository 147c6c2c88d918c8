import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { readDownloadState } from '../../history/store.js';
import { readCurrentRules } from '../../pipeline/current-rules.js';
import { runStages } from '../../pipeline/runner.js';
import { UserError } from '../../workspace/errors.js';
import { lockWorkspace } from '../../workspace/lock.js';
import { STAGES, type Stage, stageDir } from '../../workspace/paths.js';
import { fullName, type Repo } from '../../workspace/repo.js';
import { startTrace } from '../../workspace/trace/recorder.js';
import { type Context, EXIT } from '../context.js';
import { createRun } from '../create-run.js';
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
async function checkBeforehand({ flags, cwd }: Context, project: OpenProject, stages: Stage[]): Promise<void> {
  const { model, embeddingModel } = project.settings;
  if (flags.fresh && flags.dryRun)
    throw new UserError('--fresh clears stage data, which --dry-run must not. Remove one of them.');
  if (flags.summary && statSync(resolve(cwd, flags.summary), { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`--summary ${flags.summary} is a folder. Give a file.`);
  }
  if (model !== 'offline') {
    (await import('../../engines/model/spec.js')).parseModel(model);
    const callsModel = !flags.dryRun && (stages.includes('extract') || stages.includes('synthesize'));
    if (callsModel) (await import('../../engines/model/index.js')).assertModelReady(model, embeddingModel, project.env);
  }
  await readCurrentRules(project);
}

async function runTraced(context: Context, project: OpenProject, repo: Repo, stages: Stage[]): Promise<number> {
  const progress = await showProgress(context);
  const tracer = startTrace({ dataDir: project.workspace.dataDir, env: project.env });
  const run = createRun(context, { project, repo, progress, tracer });
  const interrupt = (): void => {
    progress.note('Interrupted. Finished work is kept; run again to go on.');
    process.exit(EXIT.interrupted);
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);

  const attributes = {
    'braindump.command': context.command,
    'braindump.repo': fullName(repo),
    'braindump.model': project.settings.model,
  };
  try {
    const report = await tracer.span('run', attributes, () => runStages(run, stages, Boolean(context.flags.fresh)));
    for (const warning of report.generation?.warnings ?? []) progress.warn(warning);
    progress.pause();
    await reportRun(context, run, report, run.usage(), progress.warnings);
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
  const [, origin] = await Promise.all([checkBeforehand(context, project, stages), found.repo ?? findRepo(project)]);
  if (!origin)
    throw new UserError(
      'The remote `origin` is missing or not on GitHub. Set repo = "owner/name" in .braindump/config.toml.',
    );
  if (context.flags.preview) return (await import('../preview.js')).printPreview(context, project);

  const scratch = choices && context.flags.dryRun ? mkdtempSync(join(tmpdir(), 'braindump-')) : undefined;
  if (scratch) {
    Object.assign(project.workspace, { dataDir: scratch, lastRunFile: join(scratch, 'last_run.json') });
    process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
  }
  const created = scratch ? undefined : setUp(project.workspace, choices);
  process.once('exit', await lockWorkspace(project.workspace.dataDir));
  await useProxyFromEnvironment(project.env);
  try {
    return await runTraced(context, project, origin, stages);
  } catch (error) {
    // A first run that got no comment at all, as with a bad export, leaves nothing behind.
    const isEmptyHanded = context.flags.input && !readDownloadState(stageDir(project.workspace, 'download'));
    if (isEmptyHanded) created?.undo();
    throw error;
  }
}
