import type { Engine, Shortfall, Usage } from '../engines/engine.js';
import type { OutputConfig } from '../workspace/config.js';
import type { Environment, Progress, Tracer } from '../workspace/observers.js';
import type { Workspace } from '../workspace/paths.js';
import type { Repo } from '../workspace/repo.js';
import type { Checkout } from '../workspace/tree.js';
import type { Authors } from '../workspace/values.js';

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
  placeFloor: number;
  minScore: number;
  maxRules: number;
  output: OutputConfig;
}

/** What reading a repository's rules and stage data takes. */
export interface Project {
  workspace: Workspace;
  settings: Settings;
  /** Undefined in standalone mode. Read once. */
  checkout(): Promise<Checkout | undefined>;
}

/** What the stages get from outside. */
export interface Run extends Project {
  repo: Repo;
  env: Environment;
  progress: Progress;
  tracer: Tracer;
  dryRun: boolean;
  /** Whether someone is there to sit out a long wait. */
  canWait: boolean;
  now(): Date;
  /** Loaded on first use: a run with nothing new needs none. */
  engine(): Promise<Engine>;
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
}
