import type { Shortfall } from '../llm/question.js';
import type { RuleInForce } from '../rulebook/rule.js';
import type { Hunk } from './hunks.js';

/** A hunk, and the rules that apply to its file. */
export interface ReviewTask {
  hunk: Hunk;
  rules: RuleInForce[];
  isUntracked: boolean;
}

export interface Finding {
  rule: RuleInForce;
  file: string;
  line: number;
  /** What to change. */
  message: string;
}

/** A finding that the hunk alone does not prove. */
export interface Doubt extends Finding {
  /** Names, or changed files, that could settle it. */
  search: string[];
}

/** What a model has answered so far. */
export interface Reading {
  findings: Finding[];
  /** The rules that still wait for an answer. */
  open: RuleInForce[];
}

export interface Checked extends Shortfall {
  findings: Finding[];
  checked: ReadonlySet<RuleInForce>;
}
