import { existsSync } from 'node:fs';
import { UserError } from '../errors.js';
import { type Choices, type Initialized, initializeRepository, initializeStandalone } from '../workspace/initialize.js';
import type { Workspace } from '../workspace/workspace.js';
import { askYesNo } from './ask.js';
import type { Context } from './context.js';
import type { OpenProject } from './project.js';
import { proposeChoices } from './proposal.js';

/** For a repository that has no config yet: gets consent, and puts `init`'s proposal into the project's settings. */
export async function agreeOnSetUp(context: Context, { workspace, config }: OpenProject): Promise<Choices | undefined> {
  const { flags, interactive } = context;
  if (workspace.standalone || existsSync(workspace.configFile) || existsSync(workspace.provenanceFile))
    return undefined;
  if (!flags.yes && existsSync(workspace.home)) return undefined;
  if (!flags.yes && !interactive) {
    throw new UserError('braindump is not set up in this repository. Run `braindump init` first, or add --yes.');
  }
  if (
    !flags.yes &&
    !flags.dryRun &&
    !(await askYesNo(`There is no .braindump/ in ${workspace.root} yet. Create it?`))
  ) {
    throw new UserError('Nothing was written. To try braindump without setting it up, add --dry-run.');
  }
  // A model named for one run is not a choice for every later run, and the other agents were never asked about.
  const choices = { ...(await proposeChoices({ ...context, flags: {} }, workspace.root)), also: [] };
  config.braindump.repo = choices.repo;
  config.output.filename = choices.filename;
  return choices;
}

export function setUp(workspace: Workspace, choices: Choices | undefined): Initialized | undefined {
  if (workspace.standalone) return initializeStandalone(workspace);
  return choices && initializeRepository(workspace, choices);
}
