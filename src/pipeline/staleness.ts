import { findReferences, lostReferences, referencesOf } from '../rulebook/references.js';
import type { Rule } from '../rulebook/rule.js';
import { git } from '../workspace/git.js';
import { type Checkout, countWords, foldersOf, type Tree } from '../workspace/tree.js';

/** The checkout, unless it cannot speak for the reviewed code: it is sparse, or holds none of the reviewed paths. */
export function treeHolding(checkout: Checkout | undefined, reviewedPaths: readonly string[]): Tree | undefined {
  const holdsSome = reviewedPaths.length === 0 || reviewedPaths.some((path) => checkout?.files.has(path));
  return holdsSome && checkout?.notCheckedOut.size === 0 ? checkout : undefined;
}

/** Records in each rule the references that the tree holds, and returns the rules that have lost some. */
export async function checkReferences(rules: readonly Rule[], tree: Tree | undefined): Promise<Map<Rule, string[]>> {
  const stale = new Map<Rule, string[]>();
  if (!tree) {
    // What only the diffs of some other code base showed must not make a rule stale later.
    for (const rule of rules) if (!rule.file && rule.absence !== 'stale') rule.references = undefined;
    return stale;
  }
  const present = await findReferences([...new Set(rules.flatMap((rule) => referencesOf(rule.text)))], tree);
  for (const rule of rules) {
    const lost = lostReferences(rule, present);
    const found = referencesOf(rule.text).filter((reference) => present.has(reference));
    // Earlier ones stay on record, since taking an override away brings the earlier words back.
    const held = [...new Set([...(rule.references ?? []), ...found])].sort();
    rule.references = held.length > 0 ? held : undefined;
    if (lost.length > 0) stale.set(rule, lost);
  }
  return stale;
}

/** Adopted rules come with no record, so git is asked what the repository held when their markers were committed. */
export async function recallReferences(root: string, adopted: readonly Rule[], filename: string): Promise<void> {
  const files = [...new Set(adopted.flatMap((rule) => rule.file ?? []))];
  const hasCommits = files.length > 0 && (await git(root, ['rev-parse', '--quiet', '--verify', 'HEAD']));
  const log = hasCommits ? await git(root, ['log', '--format=%H', '-Sbraindump: rules', '--', ...files]) : '';
  const commit = log.trim().split('\n').at(-1);
  if (!commit) return;
  const paths = (await git(root, ['ls-tree', '-r', '-z', '--name-only', commit])).split('\0');
  const then: Tree = {
    files: new Set(paths),
    folders: foldersOf(paths),
    // A partial clone may lack that commit's files; the paths alone are then known.
    countWords: (words) => countWords(root, words, [filename], commit).catch(() => new Map()),
  };
  await checkReferences(adopted, then);
}
