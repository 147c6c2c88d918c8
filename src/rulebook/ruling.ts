import type { Absence } from './absences.js';

/** What verifying a rule against today's repository records in it. */
export interface Verification {
  /** Its heading, in the project's own words. Without one, the category gives the heading. */
  topic?: string;
  /** The `path:line` of a contributor guide that asks for the same. */
  backing?: string;
  /** A digest of the facts that it was last held against. It is verified again when they change. */
  verified?: string;
  /** What was stale, wrong or enforced about a rule that is still written: one that was mended, or a person's. */
  finding?: string;
}

export type Fault = Extract<Absence, 'outdated' | 'wrong' | 'enforced' | 'obvious' | 'narrow'>;

/** A model's decision on some rules and candidates. They become one rule, or are all left out. */
export interface Ruling extends Verification {
  /** The words that they had. */
  members: string[];
  /** The ids of the rules among them. The first lives on. */
  rules: number[];
  text: string;
  /** Set if they are left out; `finding` then says why. */
  fault?: Fault;
}

/** Whether the fault is a matter of fact, which a change to the repository can bring about or end. */
export function isFactual(fault: Absence | undefined): boolean {
  return fault === 'outdated' || fault === 'wrong' || fault === 'enforced';
}
