import type { Category } from '../../../rulebook/topics.js';

/**
 * A request that reviewers make in many projects, but too tersely to quote ("nit: indentation"). The words are ours;
 * whether a project gets the rule is up to its reviewers.
 */
export interface Theme {
  /** `$1` stands for the first group that the cue captured, which also keeps its threads apart. */
  text: string;
  category: Category;
  /** A sentence that asks for the thing. It does not count when it is negated or waves the thing off. */
  asks?: RegExp;
  /** A sentence that names the fault. */
  faults?: RegExp;
  /** A sentence that has the cue's words but means something else. */
  unless?: RegExp;
  /** The files that it can be about. */
  paths?: RegExp;
  /** Themes that answer the same question exclude each other. */
  question?: string;
  /**
   * Projects differ on a `choice`, so a newcomer cannot guess it and it is worth a line sooner. Most teams would say
   * what is `commonplace`, so that takes more pull requests.
   */
  reach?: 'choice' | 'commonplace';
}
