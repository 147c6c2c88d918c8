import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { normalizePath } from './paths.js';

export const STAGES = ['download', 'extract', 'synthesize', 'place', 'group', 'generate'] as const;
export type Stage = (typeof STAGES)[number];

export const HOME_FOLDER = '.braindump';

export interface Workspace {
  standalone: boolean;
  /** What agent file paths are relative to: the top of the repository, or `6-generate` in standalone mode. */
  root: string;
  /** The folder of the config, the overrides and the provenance. */
  home: string;
  dataDir: string;
  configFile: string;
  overridesFile: string;
  provenanceFile: string;
  lastRunFile: string;
}

function filesIn(home: string): Omit<Workspace, 'standalone' | 'root' | 'dataDir'> {
  return {
    home,
    configFile: join(home, 'config.toml'),
    overridesFile: join(home, 'rule_overrides.jsonl'),
    provenanceFile: join(home, 'provenance.json'),
    lastRunFile: join(home, 'last_run.json'),
  };
}

export function repositoryWorkspace(root: string): Workspace {
  const home = join(root, HOME_FOLDER);
  return { standalone: false, root, dataDir: join(home, 'data'), ...filesIn(home) };
}

export function standaloneWorkspace(folder: string, owner: string, name: string): Workspace {
  const home = join(folder, 'data', owner, name);
  return { standalone: true, root: stageDir({ dataDir: home }, 'generate'), dataDir: home, ...filesIn(home) };
}

export function stageDir({ dataDir }: Pick<Workspace, 'dataDir'>, stage: Stage): string {
  return join(dataDir, `${STAGES.indexOf(stage) + 1}-${stage}`);
}

/** Looks for `.git` rather than asking git, which would double the time of a lookup. A worktree's is a file. */
export function findRepositoryRoot(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : findRepositoryRoot(dirname(folder));
}

/** A workspace file's path as messages show it. */
export function shownPath(workspace: Workspace, path: string): string {
  return workspace.standalone ? path : normalizePath(relative(workspace.root, path));
}
