import type { UsedIds } from '../rulebook/ids.js';
import type { Evidence, Mark, Rulebook } from '../rulebook/rule.js';
import type { Ruling, Verification } from '../rulebook/ruling.js';
import type { Folders } from './folders.js';

/** An engine's candidate, checked against the history and scored. It has no id yet. */
export interface ScoredCandidate extends Verification {
  text: string;
  category: string;
  /** The engine's, weighed by the reviewers' standing. */
  confidence: number;
  score: number;
  /** Includes threads that a known rule cites and the stored history lacks. */
  threads: number[];
  evidence: Evidence[];
  /** What it tells people to use, and the reviewed code shows that the repository once had. */
  references: string[];
  scope?: string;
  retired?: string;
  /** Why its evidence is not enough for a rule. */
  objection?: string;
  /** Why verification leaves it out. Its evidence still counts for a rule that a person added. */
  rejection?: string;
}

/** What the synthesize stage found. */
export interface Mined {
  engine: string;
  /** The history was read again with `--fresh`, so another model's rules may be reworded. */
  rereading: boolean;
  candidates: ScoredCandidate[];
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
  /** Set if a model verifies the candidates, to the score from which it does. */
  verifiesFrom?: number;
  /** Its decisions on the rules. Those on candidates have been applied to `candidates`. */
  rulings?: readonly Ruling[];
}

/** The rules as people have left them. */
export interface Decisions {
  /** The provenance alone. */
  stored: Rulebook;
  /** With the edits in the agent files, and the overrides. */
  rulebook: Rulebook;
  /** Has an entry for each rule whose bullet is in a file, by id. */
  positions: ReadonlyMap<number, unknown>;
  /** Bullets that people wrote, inside or outside the fences. */
  personsWords: readonly string[];
  ids: UsedIds;
}

/** What the plan needs to know of the checkout. */
export interface Facts {
  folders: Folders;
  filename: string;
  /** The real agent file of a folder. */
  fileFor(folder: string): string;
  /** Of the names and paths in the rules, those that the tree holds. Undefined where the tree cannot tell. */
  present?: ReadonlySet<string>;
  /** Files that rules name and the repository has lost, whether or not a rule has them on record. */
  lostFiles?: ReadonlySet<string>;
  /** Of those in newly adopted rules, the ones that it held when the rules were committed. */
  heldAtAdoption?: ReadonlySet<string>;
}

export interface Limits {
  /** A candidate that scores less gets no folder. */
  floor: number;
  minScore: number;
  maxRules: number;
}
