import { existsSync } from 'node:fs';
import { fullName } from '../../checkout/repo.js';
import { readDownloadState } from '../../history/store.js';
import { readStage } from '../../pipeline/stage-cache.js';
import { loadState } from '../../pipeline/state.js';
import { readStatus } from '../../pipeline/status.js';
import { writtenRules } from '../../rulebook/rule.js';
import { count } from '../../text/plain-text.js';
import { stageDir } from '../../workspace/workspace.js';
import { type Context, EXIT } from '../context.js';
import { formatAge, formatUsage, usageJson } from '../format.js';
import { findRepo, openProject } from '../project.js';
import { findWorkspace } from '../workspace.js';

export async function run(context: Context): Promise<number> {
  const { out, flags } = context;
  const found = await findWorkspace(context);
  const { workspace } = found;
  const project = await openProject(context, workspace);
  const repo = found.repo ?? (await findRepo(project));
  const configured = project.settings.model;
  // Work done with `--model` is judged as that model's, not as stale offline work.
  if (configured === 'offline' && !flags.model)
    project.settings.model = readStage(workspace, 'extract')?.data.engine ?? configured;
  const { model } = project.settings;
  const current = await loadState(project);
  const stages = await readStatus(project, current);

  const rules = writtenRules(current.rulebook).length;
  const options = [
    repo && workspace.standalone && ` --repo ${fullName(repo)}`,
    (flags.model || model !== configured) && ` --model ${model}`,
  ];
  const behind = stages.find(({ state }) => state !== 'up to date')?.stage;
  const from = behind && behind !== 'download' ? ` --from ${behind}` : '';
  const isSetUp = workspace.standalone || existsSync(workspace.home);
  const next = !isSetUp
    ? 'braindump init'
    : current.files.problems.length > 0
      ? 'braindump check'
      : `braindump run${from}${options.filter(Boolean).join('')}`;

  if (flags.json) {
    context.printJson({
      repo: repo ? fullName(repo) : null,
      model,
      comments: readDownloadState(stageDir(workspace, 'download'))?.comments ?? 0,
      rules,
      stages: stages.map(({ stage, state, summary, finishedAt, spent }) => ({
        stage,
        state,
        summary: summary ?? null,
        finished_at: finishedAt ?? null,
        spent: spent ? usageJson(spent) : null,
      })),
      next,
    });
    return EXIT.done;
  }
  out.line(
    `${out.paint.bold(repo ? fullName(repo) : 'No GitHub repository found')}: ${count(rules, 'rule')}, model ${model}\n`,
  );
  for (const { stage, state, summary = '', finishedAt, spent } of stages) {
    const paint = state === 'up to date' ? out.paint.green : state === 'not run' ? out.paint.dim : out.paint.yellow;
    out.line(
      `${stage.padEnd(11)} ${paint(state.padEnd(11))} ${(finishedAt ? formatAge(finishedAt) : '').padEnd(15)} ${summary}`.trimEnd(),
    );
    if (spent) out.line(out.paint.dim(`${''.padEnd(40)}spent ${formatUsage(spent)}`));
  }
  out.line(`\nNext: ${next}${behind || !next.includes('run') ? '' : ', when there are new reviews'}`);
  return EXIT.done;
}
