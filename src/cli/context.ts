import type { Environment } from '../environment.js';
import type { Authors } from '../workspace/values.js';
import type { Stage } from '../workspace/workspace.js';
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
  base?: string;
  staged?: boolean;
  diff?: string;
  hook?: boolean;
  reviewWorkflow?: boolean;
}

/** All that the program gets from its process. Tests pass their own. */
export interface Io {
  env: Environment;
  cwd: string;
  /** A function, since opening it takes time that most commands need not spend. */
  openStdin(): NodeJS.ReadStream;
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
  /** From now on Ctrl-C calls `say`, and then ends the program. */
  onInterrupt(say: () => void): void;
}

export interface Context extends Io {
  command: string;
  args: string[];
  flags: Flags;
  /** Whether there is a terminal to ask in. */
  interactive: boolean;
  /** For results. */
  out: Channel;
  /** For progress and errors. */
  err: Channel;
  printJson(value: unknown): void;
  warn(message: string): void;
  /** Runs when the command ends, also by Ctrl-C. */
  onExit(cleanUp: () => void): void;
}

export const EXIT = { done: 0, findings: 1, failed: 2, waiting: 3, interrupted: 130 } as const;
