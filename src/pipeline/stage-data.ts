import { join } from 'node:path';
import type { Mark, Rule, Rulebook, Source } from '../rulebook/rule.js';
import { digest } from '../workspace/digest.js';
import { UserError } from '../workspace/errors.js';
import { type Stage, stageDir, type Workspace } from '../workspace/paths.js';
import { readCache } from '../workspace/read.js';
import type { Authors } from '../workspace/values.js';
import { writeCache } from '../workspace/write.js';

/** Stage data is a cache: results of another version are worked out again. */
const DATA_VERSION = 1;

export interface Extraction {
  engine: string;
  authors: Authors;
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

/** An engine's draft, checked against the history and scored. It has no id yet. */
export interface Candidate {
  text: string;
  category: string;
  /** The engine's, weighed by the reviewers' standing. */
  confidence: number;
  score: number;
  /** Includes threads that a known rule cites and the stored history lacks. */
  threads: number[];
  sources: Source[];
  /** What it tells people to use, and the reviewed code shows that the repository once had. */
  references: string[];
  scope?: string;
  retired?: string;
  /** Why no rule may rest on these sources. */
  objection?: string;
}

export interface Candidates {
  engine: string;
  /** The history was read again with `--fresh`, so another model's rules may be reworded. */
  rereading: boolean;
  candidates: Candidate[];
  /** The time of the newest thread activity. */
  newest: string;
  /** Threads by the file they are about. */
  reviewedPaths: Record<string, number>;
  unjudged: number[];
  /** Where the stored history starts. */
  since?: string;
  /** Whether the engine decided on every lesson. */
  whole: boolean;
  mark?: Mark;
  explanation?: string;
}

export type Placement = Pick<Rule, 'location' | 'scope'>;

export interface Placements {
  /** By candidate, before small folders are rolled up; null below the floor. */
  placements: (Placement | null)[];
  floor: number;
  /** The digest of the synthesis that these belong to. */
  candidates: string;
}

export interface NearMiss {
  text: string;
  category: string;
  score: number;
  sources: Source[];
  why: string;
}

export interface Selection {
  /** What `generate` should write. */
  rulebook: Rulebook;
  /** Candidates that were never rules, best first, each with why it was left out. */
  nearMisses: NearMiss[];
  minScore: number;
  maxRules: number;
  warnings: string[];
}

interface StageData {
  extract: Extraction;
  synthesize: Candidates;
  place: Placements;
  group: Selection;
  generate: Pick<Rulebook, 'personsBullets'>;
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
  return result?.version === DATA_VERSION ? result : undefined;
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
  writeCache(resultFile(workspace, stage), { ...result, version: DATA_VERSION, digest: digest(result.data) });
}

export function isCurrent<S extends StoredStage>(
  result: StageResult<S> | undefined,
  basis: Basis,
): result is StageResult<S> & { complete: true } {
  return result?.complete === true && result.inputs === basis.inputs && result.rulebook === basis.rulebook;
}
