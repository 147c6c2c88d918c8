import type { Survey } from '../checkout/survey.js';
import type { Tree } from '../checkout/tree.js';
import type { Thread } from '../history/types.js';
import type { Shortfall } from '../llm/question.js';
import type { Usage } from '../llm/usage.js';
import type { Identity } from '../rulebook/match.js';
import type { Evidence } from '../rulebook/rule.js';
import type { Ruling, Verification } from '../rulebook/ruling.js';
import type { Category } from '../rulebook/topics.js';

/** The general instruction that one thread teaches. An engine may add JSON fields of its own; they are stored. */
export interface Lesson {
  thread: number;
  /** The citable comment that teaches it. */
  comment: number;
  text: string;
}

export interface Verdict {
  thread: number;
  /** Null when the thread teaches nothing. */
  lesson: Lesson | null;
}

/** A rule that the rulebook already has and whose words stay: written, or removed by a person. */
export interface KnownRule extends Identity {
  category: string;
  /** `wordings[0]` is a person's, or a person removed the rule. It takes evidence, but cannot be retired. */
  decided: boolean;
  /** The day of its newest evidence. */
  lastSeen?: string;
}

/**
 * A rule as an engine proposes it. The pipeline recognises a known rule in it by its words or its evidence
 * (`findMatches`), so a candidate that continues one repeats that rule's words and threads.
 */
export interface Candidate {
  /** One imperative sentence, and perhaps a reason (`withReason`). The pipeline makes it safe as Markdown. */
  text: string;
  category: Category;
  /**
   * From 0 to 1, for specificity and acceptance. The pipeline weighs in standing, age (at worst 0.85) and the number
   * of pull requests (0.6, 0.85, 0.95, 1), and by default writes what scores 0.5 or more.
   */
  confidence: number;
  /** One entry a thread. Without `comment`, its first citable comment is cited. */
  evidence: { thread: number; comment?: number }[];
  /** A file, folder or glob, when the rule holds there only. Otherwise its evidence places it. */
  scope?: string;
  /** Why this rule no longer holds, such as the words of the rule that superseded or absorbed it. */
  retired?: string;
  /** A thread of the candidate that superseded it. The rule stays until that candidate is fit to be written. */
  successor?: number;
}

export interface SynthesisInput {
  /** All lessons so far, oldest thread first; not only the new ones. */
  lessons: Lesson[];
  /** All threads that this engine may learn from, oldest first. */
  threads: Thread[];
  /** The threads that were read and teach nothing, as against those that nobody read in this clone. */
  withoutLesson: ReadonlySet<number>;
  known: KnownRule[];
  /** A thread active after this time may have changed since a known rule cited it. */
  knownThrough?: string;
  /** Absent where there is no checkout, or it holds none of the reviewed paths. */
  tree?: Tree;
  /** More about that tree: its recent code, guides and tool settings. Read on first use. */
  survey?(): Promise<Survey>;

  /** From 0 to 1; each engine has its own default. */
  similarityThreshold?: number;
}

export interface Synthesis extends Shortfall {
  /** The engine's whole picture, not only what changed. */
  candidates: Candidate[];
  /** For the user, when the history taught little or nothing: why, and what would help. */
  explanation?: string;
}

/** A rule or candidate to verify, or to show beside those. */
export interface Subject extends Verification {
  text: string;
  /** `open` may be reworded, merged or left out. `written` changes only for a factual fault. `persons` is only flagged. */
  kind: 'open' | 'written' | 'persons';
  category: string;
  evidence: readonly Evidence[];
  /** As in a ruling: the words and the rules that it stands for. */
  members: string[];
  rules: number[];
  isLeftOut?: boolean;
}

export interface VerifyInput {
  /** Those whose `verified` no longer matches the facts are verified. The others are shown beside them. */
  subjects: Subject[];
  /** Absent where there is no checkout of the reviewed code. */
  survey?: Survey;
}

/** Holds rules against today's repository, and edits the list as its maintainer would. */
export interface Verifier {
  estimate(input: VerifyInput): Promise<Usage>;
  verify(input: VerifyInput): Promise<Shortfall & { rulings: Ruling[] }>;
}

/** All judgement: threads into lessons, lessons into rules. */
export interface Engine {
  /** As given to `--model`. */
  name: string;
  /** Whether its work takes money or someone's time. A dry run stops before such work. */
  isPaid: boolean;
  /** Differs whenever the same thread could get another verdict. */
  version: string;
  /** What it would take to judge these threads, and to make rules of their lessons and the earlier ones. Sends nothing. */
  estimate(threads: Thread[], earlier: readonly Lesson[]): Promise<Usage>;
  /** Hands verdicts to `store` as they arrive. A thread that gets none is offered again by the next run. */
  extract(threads: Thread[], store: (verdicts: Verdict[]) => void): Promise<Shortfall>;
  synthesize(input: SynthesisInput): Promise<Synthesis>;
  /** Absent for an engine that cannot verify, or was told not to. */
  verifier?: Verifier;
  /** What this run has used so far. */
  usage(): Usage;
}
