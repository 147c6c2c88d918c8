import type { Environment } from '../workspace/observers.js';
import type { Stage } from '../workspace/paths.js';
import type { Authors } from '../workspace/values.js';
import type { Channel } from './terminal.js';

/** Every flag, parsed. None has a default here, so that an absent flag never hides the config file. */
export interface Flags {
  repo?: string;
  model?: string;
  embeddingModel?: string;
  json?: boolean;
  yes?: boolean;
  filename?: string;
  workflow?: boolean;
  since?: string;
  input?: string;
  authors?: Authors;
  prs?: number[];
  limit?: number;
  random?: boolean;
  seed?: number;
  similarityThreshold?: number;
  minClusterSize?: number;
  minScore?: number;
  maxRules?: number;
  preview?: boolean;
  from?: Stage;
  skip?: Stage[];
  fresh?: boolean;
  dryRun?: boolean;
  maxCost?: number;
  concurrency?: number;
  summary?: string;
  verbose?: boolean;
  search?: string;
  location?: string;
  for?: string[];
  output?: string;
}

export interface Context {
  command: string;
  args: string[];
  flags: Flags;
  env: Environment;
  cwd: string;
  /** Whether there is a terminal to ask in. */
  interactive: boolean;
  /** For results. */
  out: Channel;
  /** For progress and errors. */
  err: Channel;
  printJson(value: unknown): void;
}

export const EXIT = { done: 0, findings: 1, failed: 2, waiting: 3, interrupted: 130 } as const;
