import { join } from 'node:path';
import { statOf } from '../../agent-files/resolve-path.js';
import { findMerge, readVersion, splitConflicts } from '../../checkout/merge-sides.js';
import { UserError } from '../../errors.js';
import { repeatsKey } from '../../rulebook/listings.js';
import { identityOf } from '../../rulebook/match.js';
import { type MergedRulebook, mergeRulebooks, type Sides } from '../../rulebook/merge-branches.js';
import { parseProvenance } from '../../rulebook/provenance.js';
import type { Rulebook } from '../../rulebook/rule.js';
import { readBytes } from '../../workspace/read.js';
import { HOME_FOLDER } from '../../workspace/workspace.js';

const PROVENANCE = `${HOME_FOLDER}/provenance.json`;
export const OVERRIDES = `${HOME_FOLDER}/rule_overrides.jsonl`;

type Versions = (path: string) => Promise<Sides<string | undefined>>;

export interface Merge extends MergedRulebook {
  root: string;
  sides: Sides<Rulebook>;
  /** A file as each side committed it, as far as git knows. */
  versionsOf: Versions;
  /** The sides of a file in the working tree: those of its conflicts, or both versions if someone took one whole. */
  split(text: string, versions: Sides<string | undefined>): { kept: string; other: string };
}

function tryParse(text: string | undefined): Rulebook | undefined {
  try {
    return text === undefined ? undefined : parseProvenance(text.replace(/^\uFEFF/, ''), PROVENANCE);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export function filesOf(...rulebooks: Rulebook[]): string[] {
  const paths = rulebooks.flatMap(({ rules, companions }) => [
    ...rules.flatMap(({ file }) => file ?? []),
    ...companions,
  ]);
  return [...new Set(paths)].sort();
}

/** Undefined unless a merge left conflict markers in our files, or a provenance that lacks one side's work. */
export async function findSides(root: string, current: string): Promise<Omit<Merge, keyof MergedRulebook> | undefined> {
  const conflict = splitConflicts(current);
  const commits = await findMerge(root, PROVENANCE);
  if (!conflict && !commits) return undefined;
  const read = async (path: string): Promise<(string | undefined)[]> =>
    Promise.all([commits?.base, commits?.ours, commits?.theirs].map((commit) => readVersion(root, commit, path)));
  const [atBase, ...committed] = (await read(PROVENANCE)).map(tryParse);
  const [ours, theirs] = committed.every(Boolean) ? committed : [conflict?.ours, conflict?.theirs].map(tryParse);
  if (!ours || !theirs) return undefined;
  const isSame = (a: Rulebook | undefined, b: Rulebook): boolean =>
    a !== undefined && JSON.stringify(a) === JSON.stringify(b);
  const taken = conflict ? undefined : tryParse(current);
  const isOneSide = isSame(taken, ours) || isSame(taken, theirs);
  const hasCollision = (): boolean =>
    atBase !== undefined &&
    mergeRulebooks({ base: atBase, kept: ours, other: theirs }, new Set()).rulebook.nextId > (taken?.nextId ?? 0);
  // Git, or a person, can join the lines of both sides and so leave a key twice, or one id with two meanings.
  const isUnmerged =
    !isSame(atBase, ours) && !isSame(atBase, theirs) && (isOneSide || repeatsKey(current) || hasCollision());
  const hasMarkers = (path: string): boolean =>
    Boolean(statOf(root, path)?.isFile() && splitConflicts(String(readBytes(join(root, path)))));
  if (!conflict && !isUnmerged && ![OVERRIDES, ...filesOf(ours, theirs)].some(hasMarkers)) return undefined;

  const keepsTheirs = isOneSide ? isSame(taken, theirs) : commits?.isTheirsPublished;

  const order = <T>(own: T, others: T): { kept: T; other: T } =>
    keepsTheirs ? { kept: others, other: own } : { kept: own, other: others };
  // Without git's help, the rules that both sides have in the same words are the base.
  const shared = ours.rules.filter(({ id, text }) =>
    theirs.rules.some((rule) => rule.id === id && identityOf(rule).wordings.includes(text)),
  );
  return {
    root,
    sides: { base: atBase ?? { ...ours, rules: shared }, ...order(ours, theirs) },
    async versionsOf(path) {
      const [base, own, others] = await read(path);
      return { base, ...order(own, others) };
    },
    split(text, { base, kept, other }) {
      const isTaken = (text === kept || text === other) && base !== kept && base !== other;
      if (isTaken && kept !== undefined && other !== undefined) return { kept, other };
      const { ours = text, theirs = text } = splitConflicts(text) ?? {};
      return order(ours, theirs);
    },
  };
}
