import { join } from 'node:path';
import { UserError } from '../errors.js';
import type { Mined } from '../plan/inputs.js';
import type { Mark } from '../rulebook/rule.js';
import { digest } from '../text/digest.js';
import { readCache } from '../workspace/read.js';
import type { Authors } from '../workspace/values.js';
import { type Stage, stageDir, type Workspace } from '../workspace/workspace.js';
import { writeCache } from '../workspace/write.js';

/** A result of another version is worked out again. */
const VERSIONS = { extract: 1, synthesize: 2 };

export interface Extraction {
  engine: string;
  authors: Authors;
  excludeAuthors?: string[];
  /** Repeated by a run that finds the stage up to date. */
  remarks?: { notes: string[]; warnings: string[] };
  /** Where the stored history started. */
  since?: string;
  comments: number;
  threads: number;
  lessons: number;
  /** Threads that have no verdict yet: failed, waiting for an answer, or outside the sample. */
  unjudged: number[];
  openRequests: number;
  /** Changes when the history or the verdicts do. */
  content: string;
  mark?: Mark;
}

/** The stages that are slow or cost money. */
interface StageData {
  extract: Extraction;
  synthesize: Mined;
}

export type StoredStage = keyof StageData;

/** What a result was made from. The stage is up to date while both are unchanged. */
export interface Basis {
  inputs: string;
  /** A digest of the rulebook, for the stages that read it. */
  rulebook?: string;
}

export interface StageResult<S extends StoredStage> extends Basis {
  version: number;
  /** Of `data`; the next stage's input. */
  digest: string;
  finishedAt: string;
  summary: string;
  complete: boolean;
  data: StageData[S];
}

export function resultFile(workspace: Workspace, stage: Stage): string {
  return join(stageDir(workspace, stage), 'result.json');
}

export function readStage<S extends StoredStage>(workspace: Workspace, stage: S): StageResult<S> | undefined {
  const result = readCache<StageResult<S>>(resultFile(workspace, stage));
  return result?.version === VERSIONS[stage] ? result : undefined;
}

export function requireStage<S extends StoredStage>(workspace: Workspace, stage: S): StageResult<S> {
  const result = readStage(workspace, stage);
  if (!result)
    throw new UserError(
      `The ${stage} stage has no result yet. Run \`braindump ${stage}\` first, or \`braindump run\`.`,
    );
  return result;
}

export function saveStage<S extends StoredStage>(
  workspace: Workspace,
  stage: S,
  result: Omit<StageResult<S>, 'version' | 'digest'>,
): void {
  writeCache(resultFile(workspace, stage), { ...result, version: VERSIONS[stage], digest: digest(result.data) });
}

export function isCurrent<S extends StoredStage>(
  result: StageResult<S> | undefined,
  basis: Basis,
): result is StageResult<S> & { complete: true } {
  return result?.complete === true && result.inputs === basis.inputs && result.rulebook === basis.rulebook;
}
