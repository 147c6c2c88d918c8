import type { Repo } from '../checkout/repo.js';
import type { Engine } from '../engines/engine.js';
import type { Environment } from '../environment.js';
import type { Shortfall } from '../llm/question.js';
import type { Usage } from '../llm/usage.js';
import type { Ruling } from '../rulebook/ruling.js';
import type { Progress, Tracer } from '../trace/observers.js';
import type { OutputConfig } from '../workspace/config.js';
import type { Authors } from '../workspace/values.js';
import type { Workspace } from '../workspace/workspace.js';

/** Which threads `extract` looks at, when not all. */
export interface Sample {
  prs?: number[];
  limit?: number;
  /** Picks the `limit` threads at random rather than the newest. */
  seed?: number;
}

/** Flags, environment, config and defaults, layered once. */
export interface Settings {
  model: string;
  embeddingModel?: string;
  input?: string;
  since?: string;
  configSince?: string;
  authors: Authors;
  sample: Sample;
  similarityThreshold?: number;
  minClusterSize: number;
  verify: boolean;
  /** From `place --min-score`. */
  placeFloor?: number;
  minScore: number;
  maxRules: number;
  output: OutputConfig;
}

/** What reading a repository's rules and stage data takes. */
export interface Project {
  workspace: Workspace;
  settings: Settings;
}

/** What the stages get from outside. */
export interface Run extends Project {
  repo: Repo;
  env: Environment;
  progress: Progress;
  tracer: Tracer;
  /** A dry run's `workspace.dataDir` is a copy that is thrown away. */
  dryRun: boolean;
  /** The real data folder, also in a dry run. */
  lastingDataDir: string;
  /** Whether someone is there to sit out a long wait. */
  canWait: boolean;
  now(): Date;
  engine: Engine;
  askSince(): Promise<string | undefined>;
  /** Throws if the user declines to spend this much. */
  approve(estimate: Usage): Promise<void>;
}

export interface StageOutcome extends Partial<Shortfall> {
  summary: string;
  /** Its inputs and settings were as last time, so it did nothing. */
  skipped?: boolean;
  /** A dry run stops here, because going on would call a model. */
  estimate?: Usage;
  /** Candidates that verification has just found stale, wrong or enforced. */
  rejected?: Ruling[];
}
