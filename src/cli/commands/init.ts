import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readHouseStyle } from '../../checkout/house-style.js';
import { fullName } from '../../checkout/repo.js';
import { UserError } from '../../errors.js';
import { detectModels, parseModel } from '../../llm/spec.js';
import { type Choices, initializeRepository, WORKFLOWS, type Workflow } from '../../workspace/initialize.js';
import { FILENAME_FORM, readFilename } from '../../workspace/values.js';
import { findRepositoryRoot, repositoryWorkspace } from '../../workspace/workspace.js';
import { writeAtomic } from '../../workspace/write.js';
import { planStopHooks } from '../add-hooks.js';
import { askChoice, askText, askYesNo } from '../ask.js';
import { type Context, EXIT } from '../context.js';
import { findRepo, openProject } from '../project.js';
import { agentsInUse, proposeChoices } from '../proposal.js';

type Offer = ReturnType<typeof detectModels>[number];

async function confirmChoices({ flags }: Context, root: string, proposed: Choices, offers: Offer[]): Promise<Choices> {
  const choices = { ...proposed };
  if (proposed.repo && !flags.repo && !(await askYesNo(`Read the reviews of upstream, ${proposed.repo}?`)))
    choices.repo = undefined;
  if (!flags.filename && !(await askYesNo(`Write the rules into ${proposed.filename}?`))) {
    choices.filename = await askText('Into which file?', (name) =>
      readFilename(name) ? undefined : `Give ${FILENAME_FORM}.`,
    );
  }
  choices.also = agentsInUse(root, choices.filename);
  if (choices.also.length > 0 && !(await askYesNo(`Also point ${choices.also.join(', ')} at the rules?`)))
    choices.also = [];
  if (!flags.model && offers.length > 0) {
    choices.model = await askChoice('Who should judge the review comments?', [
      { value: 'offline', hint: 'free, and no text leaves this machine' },
      ...offers.map(({ model, found }) => ({
        value: model,
        hint: `${found}; better rules, and review text goes to that model`,
      })),
    ]);
  }
  return choices;
}

export async function run(context: Context): Promise<number> {
  const { flags, out } = context;
  const root = findRepositoryRoot(context.cwd);
  if (!root) {
    throw new UserError(
      '`init` works inside a git repository. Go into one, or use `braindump run --repo owner/name`, which needs no set-up.',
    );
  }
  if (flags.model && flags.model !== 'offline') parseModel(flags.model);
  const workspace = repositoryWorkspace(root);
  const offers = detectModels((await openProject(context, workspace)).env);
  const hadConfig = existsSync(workspace.configFile);
  const proposed = await proposeChoices(context, root);
  const choices =
    context.interactive && !flags.yes && !hadConfig ? await confirmChoices(context, root, proposed, offers) : proposed;
  const hooks = flags.hook ? planStopHooks(root, context.env) : [];
  const workflows: Workflow[] = [
    ...(flags.workflow ? ['workflow' as const] : []),
    ...(flags.reviewWorkflow ? ['review-workflow' as const] : []),
  ];
  const paths = [
    ...initializeRepository(workspace, choices, workflows, readHouseStyle(root).hasOwnPrettier).paths,
    ...hooks.map(({ path }) => path),
  ];
  for (const { path, after = '' } of hooks) writeAtomic(join(root, path), after);
  const updated = ['.gitignore', ...hooks.flatMap(({ path, before }) => (before === undefined ? [] : path))];

  const project = await openProject({ ...context, flags: {} }, workspace);
  const repo = await findRepo(project);
  const { model, output } = project.settings;
  if (hadConfig && (flags.filename || flags.model || flags.repo)) {
    context.warn('.braindump/config.toml exists and was left as it is. Edit it to change a setting.');
  }
  if (flags.json) {
    context.printJson({
      written: paths,
      repo: repo ? fullName(repo) : null,
      model,
      filename: output.filename,
      also: output.also,
      models: offers,
    });
    return EXIT.done;
  }

  if (paths.length === 0) out.line('braindump is already set up here; nothing was changed.');
  for (const path of paths) out.line(`${out.paint.green(updated.includes(path) ? 'updated' : 'created')} ${path}`);
  out.line(
    `\nRules from the reviews of ${repo ? fullName(repo) : 'this repository'} will go into ${output.filename}, judged by ${model}.`,
  );
  if (output.also.length > 0) out.line(`These agents will be pointed at them too: ${output.also.join(', ')}.`);
  if (model === 'offline' && offers.length > 0) {
    out.line('For better rules, set `model` in .braindump/config.toml to one of these:');
    for (const offer of offers) out.line(`  ${offer.model} (${offer.found})`);
  }
  const isNew = !existsSync(workspace.provenanceFile);
  const steps = [
    !repo && 'Set repo = "owner/name" in .braindump/config.toml: origin is not a GitHub repository.',
    isNew && `Run \`braindump run\`${model === 'offline' ? '' : ' (add --dry-run to see the cost first)'}.`,
    isNew && `Read ${output.filename}, reword or delete what you disagree with, and commit it with .braindump/.`,
    flags.workflow
      ? `For ${WORKFLOWS.workflow}: set the repository variable BRAINDUMP_SOURCE to a git URL or tarball of braindump, and allow Actions to create pull requests.`
      : 'To keep the rules up to date, run `braindump init --workflow`.',
    flags.reviewWorkflow &&
      `In ${WORKFLOWS['review-workflow']}, set SOURCE to a git URL or tarball of braindump. The variable BRAINDUMP_SOURCE does too, but not for forks.`,
    hooks.length > 0 && 'Commit the hook. It shows your agent the findings of `braindump review` before it stops.',
    ...hooks.map(({ advice }) => advice),
    !flags.hook &&
      'Check a change with `braindump review`. `braindump init --hook` has your coding agent do that by itself.',
  ].filter(Boolean);
  out.line(`\n${out.paint.bold('Next steps')}\n${steps.map((step, index) => `  ${index + 1}. ${step}`).join('\n')}`);
  return EXIT.done;
}
