/** One supporting thread, cited by the comment that teaches the rule. */
export interface Source {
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

/**
 * Why a rule is not written. `deleted`: a person removed its bullet. `dropped`: an override says so.
 * `stale`: it names something the repository lost. `retired`: superseded, merged or withdrawn. `cut`: below a threshold.
 */
export const ABSENCES = ['deleted', 'dropped', 'stale', 'retired', 'cut'] as const;
export type Absence = (typeof ABSENCES)[number];

export interface Examples {
  bad?: string;
  good?: string;
}

export interface Rule {
  id: number;
  /** The bullet's words as Markdown: the instruction and its reason. */
  text: string;
  category: string;
  score: number;
  sources: Source[];
  /** Who worded it: an engine's name, `override`, or `adopted` for a rule found in a fence we had no record of. */
  origin: string;
  /** The folder whose agent file holds it; `.` is the top of the repository. */
  location: string;
  /** A file, folder or glob that the rule is limited to, where that is narrower than its location. */
  scope?: string;
  /** Where its bullet was last written. */
  file?: string;
  heading?: string;
  /** A person reworded or annotated the bullet, or put it under another heading or in another file. */
  edited?: boolean;
  moved?: boolean;
  /** The engine's words, kept once a person has changed them, so that the rule is recognised when mined again. */
  minedText?: string;
  /** Set while an override gives the words: a digest of its line, those words, and what taking it away brings back. */
  override?: { line: string; text: string; before?: BeforeOverride };
  examples?: Examples;
  /** Identifiers and paths that the rule tells people to use, and that the repository has held. */
  references?: string[];
  /** Set when the rule is not written, with the explanation in `why`. */
  absence?: Absence;
  why?: string;
}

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

export interface Rulebook {
  repo: string;
  generatedAt?: string;
  nextId: number;
  mark?: Mark;
  /** The `[output]` settings that the files were last written with. */
  layout?: { root: string; filename: string; markers: boolean };
  /** Bridge lines and native rule files that `output.also` made us write, by path. */
  companions: string[];
  /** Fingerprints of the bullets that people added to the fences, so that none is later taken for a reworded rule. */
  personsBullets: string[];
  /** Every rule that ever had an id, written or not, in id order. */
  rules: Rule[];
}

export function threadOf(source: Source): number {
  return source.thread ?? source.id;
}

export function pullsOf(sources: readonly Source[]): number[] {
  return [...new Set(sources.map((source) => source.pr))].sort((a, b) => a - b);
}

export function writtenRules(rulebook: Rulebook): Rule[] {
  return rulebook.rules.filter((rule) => !rule.absence);
}

/** Whether the words are a person's, which no engine may change. */
export function isPersons(rule: Rule): boolean {
  return Boolean(rule.edited || rule.override) || rule.origin === 'adopted';
}

/** Whether a person chose to have the bullet, so that no threshold or engine may remove it. */
export function isPinned(rule: Rule): boolean {
  return isPersons(rule) || Boolean(rule.moved);
}

/** How a person came to word the rule; undefined for an engine's words. */
export function describeDecision({ edited, override, origin }: Rule): string | undefined {
  if (edited) return 'edited by hand';
  if (override) return 'worded by an override';
  return origin === 'adopted' ? 'adopted from an existing fence' : undefined;
}

export function isRemovedByPerson(rule: Rule): boolean {
  return rule.absence === 'deleted' || rule.absence === 'dropped';
}

export function isModel(origin: string): boolean {
  return !['offline', 'override', 'adopted'].includes(origin);
}

export function emptyRulebook(repo: string): Rulebook {
  return { repo, nextId: 1, companions: [], personsBullets: [], rules: [] };
}

/** Takes a rule out of the files. It keeps its id, words and evidence; a dropped one keeps its place too, for the undo. */
export function withhold(rule: Rule, absence: Absence, why: string): void {
  Object.assign(rule, { absence, why });
  if (absence !== 'dropped') unplace(rule);
}

export function reinstate(rule: Rule): void {
  Object.assign(rule, { absence: undefined, why: undefined });
}

/** Lets the bullet be placed anew. */
export function unplace(rule: Rule): void {
  Object.assign(rule, { file: undefined, heading: undefined, moved: undefined });
}
