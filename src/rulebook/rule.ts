import { type Absence, reasonOf } from './absences.js';
import type { Verification } from './ruling.js';

/** One supporting thread, cited by the comment that teaches the rule. */
export interface Evidence {
  id: number;
  /** The thread's opening comment, where that is another one. */
  thread?: number;
  pr: number;
  author: string;
  url: string;
  path?: string;
  /** `YYYY-MM-DD`. */
  date?: string;
}

export interface Examples {
  bad?: string;
  good?: string;
}

/** A rule is never changed in place: `transitions.ts` makes the next one. */
export type Rule = RuleBody & { readonly id: number };

/** All of a rule but its id, which a candidate gets only when it is first written. */
export type RuleBody = Readonly<Verification> &
  Readonly<{
    /** The bullet's words as Markdown: the instruction and its reason. */
    text: string;
    category: string;
    score: number;
    evidence: readonly Evidence[];
    /** Who worded it: an engine's name, `override`, or `adopted` for a rule found in a fence we had no record of. */
    origin: string;
    /** The folder whose agent file holds it; `.` is the top of the repository. */
    location: string;
    /** A file, folder or glob that the rule is limited to, where that is narrower than its location. */
    scope?: string;
    /** The day on which it was first written, as `YYYY-MM-DD`. For a rule older than this field, a day by which it was. */
    writtenAt?: string;
    /** Where its bullet was last written. */
    file?: string;
    heading?: string;
    /** A person reworded the bullet, put notes under it, or put it back. */
    edited?: boolean;
    /** Notes are the only edit, so taking them away makes the rule unedited again. */
    annotated?: boolean;
    /** A person put the bullet under another heading or in another file. */
    moved?: boolean;
    /** The engine's words, kept once a person has changed them, so that the rule is recognised when mined again. */
    minedText?: string;
    /** Set while an override gives the words: a digest of its line, those words, and what taking it away brings back. */
    override?: { line: string; text: string; before?: BeforeOverride };
    examples?: Examples;
    /** Identifiers and paths that the rule tells people to use, and that the repository has held. */
    references?: readonly string[];
    /** Set when the rule is not written, with the explanation in `why`. */
    absence?: Absence;
    why?: string;
  }>;

/** What an agent must follow. A bullet that a person added inside a fence has its `file:line` for an id. */
export type RuleInForce = RuleBody & { readonly id: number | string; readonly notes?: string };

export type Placement = Pick<Rule, 'location' | 'scope'>;

export type BeforeOverride = Pick<Rule, 'text' | 'category' | 'location' | 'scope' | 'absence' | 'why'>;

/** How far the history was mined: every thread active between `from` and `through` has been judged. */
export interface Mark {
  engine: string;
  /** The setting that limited the download, where one did. */
  since?: string;
  from?: string;
  through: string;
  authors?: string[];
}

/** The `[output]` settings that decide where and how the rules are written. */
export interface Layout {
  root: string;
  filename: string;
  markers: boolean;
}

export type Rulebook = Readonly<{
  repo: string;
  generatedAt?: string;
  nextId: number;
  mark?: Mark;
  /** As last written. */
  layout?: Layout;
  /** Bridge lines and native rule files that `output.also` made us write, by path. */
  companions: string[];
  /** Fingerprints of the bullets that people added to the fences, so that none is later taken for a reworded rule. */
  personsBullets: string[];
  /** Every rule that ever had an id, written or not, in id order. */
  rules: readonly Rule[];
}>;

export function threadOf(source: Evidence): number {
  return source.thread ?? source.id;
}

export function pullsOf(evidence: readonly Evidence[]): number[] {
  return [...new Set(evidence.map((source) => source.pr))].sort((a, b) => a - b);
}

export function writtenRules(rulebook: Rulebook): Rule[] {
  return rulebook.rules.filter((rule) => !rule.absence);
}

/** Whether the words are a person's, which no engine may change. */
export function isPersons(rule: RuleBody): boolean {
  return Boolean(rule.edited || rule.override) || rule.origin === 'adopted' || rule.origin === 'person';
}

/** Whether a person chose to have the bullet, so that no threshold or engine may remove it. */
export function isPinned(rule: RuleBody): boolean {
  return isPersons(rule) || Boolean(rule.moved);
}

/** How a person came to word the rule; undefined for an engine's words. */
export function describeDecision({ edited, override, origin }: RuleBody): string | undefined {
  if (origin === 'person') return 'added by hand';
  if (edited) return 'edited by hand';
  if (override) return 'worded by an override';
  return origin === 'adopted' ? 'adopted from an existing fence' : undefined;
}

export function isRemovedByPerson(rule: Rule): boolean {
  return reasonOf(rule)?.decidedBy === 'person';
}

export function isModel(origin: string): boolean {
  return !['offline', 'override', 'adopted'].includes(origin);
}

export function emptyRulebook(repo: string): Rulebook {
  return { repo, nextId: 1, companions: [], personsBullets: [], rules: [] };
}

/** The mark, if it saves work: only a model's reading is worth not repeating. */
export function modelMark(mark: Mark | undefined): Mark | undefined {
  return mark && isModel(mark.engine) ? mark : undefined;
}
