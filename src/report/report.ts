import type { Examples } from '../rulebook/rule.js';

/** A thread that supports a rule. Provenance knows where it is; only stage data knows what it says. */
export interface QuotedEvidence {
  pr: number;
  author: string;
  url: string;
  path?: string;
  /** `YYYY-MM-DD`. */
  date?: string;
  thread?: { prTitle?: string; diff: string; comments: Remark[]; omitted: number };
}

export interface Remark {
  author: string;
  body: string;
  /** The comment that the rule cites. */
  isCited: boolean;
  isByPrAuthor: boolean;
}

/** A rule, written or left out. */
export interface ShownRule {
  /** A candidate that was never written has none. */
  id?: number;
  /** Markdown. */
  text: string;
  topic: string;
  score: number;
  /** The agent file that holds it. */
  file?: string;
  scope?: string;
  examples?: Examples;
  /** What a person did to it, such as "reworded by a person". */
  decision?: string;
  writtenAt?: string;
  /** How often reviewers asked for it after it was written, as a sentence. */
  repeats?: string;
  keepsBeingAsked?: boolean;
  backing?: string;
  finding?: string;
  /** Why it is left out. */
  why?: string;
  /** By an override, which no further line can undo. */
  isDropped?: boolean;
  /** Newest first. */
  evidence: QuotedEvidence[];
}

export interface FunnelStep {
  count: number;
  /** In the singular. */
  noun: string;
  /** What this step keeps of the one before. */
  note: string;
}

/** Everything the page shows. */
export interface Report {
  repo: string;
  engine?: string;
  /** `YYYY-MM-DD`: how far the history was mined. */
  through?: string;
  overridesPath: string;
  hasStageData: boolean;
  funnel: FunnelStep[];
  rules: ShownRule[];
  nearMisses: ShownRule[];
}
