import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { defaultHost, parseRepo, type Repo } from '../checkout/repo.js';
import { UserError } from '../errors.js';
import { OWNER_AND_NAME } from '../workspace/values.js';
import {
  findRepositoryRoot,
  repositoryWorkspace,
  standaloneWorkspace,
  type Workspace,
} from '../workspace/workspace.js';
import type { Context } from './context.js';

/** The repositories that standalone mode has worked on in this folder. */
function standaloneRepos(cwd: string): string[] {
  const foldersIn = (path: string): string[] =>
    existsSync(`${path}/.`)
      ? readdirSync(path, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []))
      : [];
  const data = join(cwd, 'data');
  const names = foldersIn(data).flatMap((owner) => foldersIn(join(data, owner)).map((name) => `${owner}/${name}`));
  return names.filter((name) => ['1-download', 'provenance.json'].some((entry) => existsSync(join(data, name, entry))));
}

async function nameStandaloneRepo({
  flags,
  env,
  cwd,
  interactive,
  command,
}: Context): Promise<[name: string, source: string]> {
  if (flags.repo) return [flags.repo, '--repo'];
  if (env.BRAINDUMP_REPO) return [env.BRAINDUMP_REPO, 'BRAINDUMP_REPO'];
  const exported =
    flags.input && (await (await import('../history/export/read.js')).repoOfExport(resolve(cwd, flags.input)));
  if (exported) return [exported, 'the export'];
  const [only, ...others] = standaloneRepos(cwd);
  if (only && others.length === 0 && command !== 'run' && command !== 'download') return [only, 'the data folder'];
  if (!interactive || command === 'mcp') {
    throw new UserError('This folder is not in a git repository. Go into one, or name one with --repo owner/name.');
  }
  const { askText } = await import('./ask.js');
  const objectTo = (answer: string): string | undefined =>
    OWNER_AND_NAME.test(answer) ? undefined : 'Give it as owner/name.';
  return [
    await askText('This is not a git repository. Whose reviews should be read (owner/name)?', objectTo),
    'your answer',
  ];
}

/** Where the files are. In standalone mode that also tells whose reviews they hold. */
export async function findWorkspace(context: Context): Promise<{ workspace: Workspace; repo?: Repo }> {
  const root = context.flags.repo ? undefined : findRepositoryRoot(context.cwd);
  if (root) return { workspace: repositoryWorkspace(root) };
  const repo = parseRepo(...(await nameStandaloneRepo(context)), defaultHost(context.env));
  return { workspace: standaloneWorkspace(context.cwd, repo.owner, repo.name), repo };
}
