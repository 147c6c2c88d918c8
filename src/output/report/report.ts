import type { Examples } from '../../rulebook/rule.js';

/** A thread that supports a rule. Provenance knows where it is; only stage data knows what it says. */
export interface Evidence {
  pr: number;
  author: string;
  url: string;
  path?: string;
  /** `YYYY-MM-DD`. */
  date?: string;
  thread?: { prTitle?: string; diff: string; comments: Remark[] };
}

export interface Remark {
  author: string;
  body: string;
  /** The comment that the rule cites. */
  isCited: boolean;
  isByPrAuthor: boolean;
}

/** A rule, written or left out. */
export interface Entry {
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
  /** Why it is left out. */
  why?: string;
  /** Whether a line of the override file speaks of it already. */
  hasOverride?: boolean;
  /** Newest first. */
  evidence: Evidence[];
}

export interface FunnelStep {
  count: number;
  label: string;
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
  rules: Entry[];
  nearMisses: Entry[];
  /** Weaker candidates that the page does not list. */
  moreNearMisses: number;
}
