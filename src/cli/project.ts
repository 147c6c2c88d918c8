import { resolve } from 'node:path';
import { AGENTS } from '../agent-files/agents.js';
import { readRemote } from '../checkout/remotes.js';
import { defaultHost, parseRepo, type Repo } from '../checkout/repo.js';
import type { Environment } from '../environment.js';
import { UserError } from '../errors.js';
import type { ClientOptions } from '../llm/client.js';
import type { Project, Sample, Settings } from '../pipeline/run.js';
import { type Config, readConfig } from '../workspace/config.js';
import { shownPath, stageDir, type Workspace } from '../workspace/workspace.js';
import type { Context, Flags } from './context.js';
import { withDotenv } from './dotenv.js';

export interface OpenProject extends Project {
  config: Config;
  /** With what `.env` adds. */
  env: Environment;
}

function sampleOf({ prs, limit, random, seed }: Flags): Sample {
  if ((random || seed !== undefined) && limit === undefined) {
    throw new UserError(`${random ? '--random' : '--seed'} needs --limit, the number of threads to draw.`);
  }
  return { prs, limit, seed: seed ?? (random ? 0 : undefined) };
}

/** A flag beats the environment, which beats the file, which beats the default. */
function layerSettings({ flags, cwd, command }: Context, env: Environment, { braindump, output }: Config): Settings {
  return {
    model: (flags.model ?? (env.BRAINDUMP_MODEL || braindump.model)).trim(),
    embeddingModel: flags.embeddingModel ?? (env.BRAINDUMP_EMBEDDING_MODEL || braindump.embedding_model),
    input: flags.input && resolve(cwd, flags.input),
    since: flags.since,
    configSince: braindump.since,
    authors: flags.authors ?? braindump.authors,
    sample: sampleOf(flags),
    similarityThreshold: flags.similarityThreshold,
    minClusterSize: flags.minClusterSize ?? 1,
    verify: braindump.verify,
    placeFloor: command === 'place' ? flags.minScore : undefined,
    minScore: flags.minScore ?? braindump.min_score,
    maxRules: flags.maxRules ?? braindump.max_rules,
    output,
  };
}

export async function openProject(context: Context, workspace: Workspace): Promise<OpenProject> {
  const { standalone, root, configFile } = workspace;
  const config = readConfig(configFile, shownPath(workspace, configFile), Object.keys(AGENTS));
  const env = await withDotenv(context.env, standalone ? context.cwd : root, !standalone);
  return { workspace, config, env, settings: layerSettings(context, env, config) };
}

/** Whose reviews a repository reads. The config names no host: a committed file must not choose where a token goes. */
export async function findRepo({ workspace, config, env, settings }: OpenProject): Promise<Repo | undefined> {
  const origin = await readRemote(workspace.root, 'origin', defaultHost(env));
  const host = origin?.host ?? defaultHost(env);
  if (env.BRAINDUMP_REPO) return parseRepo(env.BRAINDUMP_REPO, 'BRAINDUMP_REPO', host);
  if (config.braindump.repo) return parseRepo(config.braindump.repo, 'repo in config.toml', host);
  if (origin) return origin;
  const exported = settings.input && (await (await import('../history/export/read.js')).repoOfExport(settings.input));
  const { readDownloadState } = await import('../history/store.js');
  const name = exported || env.GITHUB_REPOSITORY || readDownloadState(stageDir(workspace, 'download'))?.repo;
  return name ? parseRepo(name, 'the repository name', host) : undefined;
}

/** What every model client of this project is opened with. */
export function clientSettings(
  flags: Flags,
  { settings, workspace, env, config }: OpenProject,
): Omit<ClientOptions, 'progress' | 'tracer'> {
  const { max_cost, context_window: contextWindow, guidance } = config.braindump;
  const maxCost = flags.maxCost ?? max_cost;
  return {
    model: settings.model,
    dataDir: workspace.dataDir,
    env,
    maxCost,
    concurrency: flags.concurrency,
    contextWindow,
    guidance,
  };
}
