import type { AgentFiles } from '../agent-files/agent-files.js';
import { agentPaths } from '../agent-files/agents.js';
import { git, tryGit } from '../checkout/git.js';
import { findLostFiles } from '../checkout/lost-files.js';
import { type Checkout, countWords, type Tree } from '../checkout/tree.js';
import type { Facts, Mined } from '../plan/inputs.js';
import { isNewlyAdopted } from '../plan/staleness.js';
import { filesNamedIn, findReferences, holdsPath, referencesOf } from '../rulebook/references.js';
import type { Rule } from '../rulebook/rule.js';
import { foldersOf } from '../workspace/paths.js';
import { foldersFor, type State } from './state.js';

export function holdsAnyOf({ files }: Checkout, reviewedPaths: readonly string[]): boolean {
  return reviewedPaths.length === 0 || reviewedPaths.some((path) => files.has(path));
}

/** The checkout, unless it cannot speak for the reviewed code: it is sparse, or holds none of the reviewed paths. */
export function treeHolding(checkout: Checkout | undefined, reviewedPaths: readonly string[]): Tree | undefined {
  return checkout?.notCheckedOut.size === 0 && holdsAnyOf(checkout, reviewedPaths) ? checkout : undefined;
}

function findPresent(rules: readonly { text: string }[], tree: Tree): Promise<Set<string>> {
  return findReferences([...new Set(rules.flatMap(({ text }) => referencesOf(text)))], tree);
}

/** The repository as it was when these rules' markers were first committed. */
async function treeAtAdoption({ root, output }: AgentFiles, adopted: readonly Rule[]): Promise<Tree | undefined> {
  const files = [...new Set(adopted.flatMap((rule) => rule.file ?? []))];
  const hasCommits = files.length > 0 && (await git(root, ['rev-parse', '--quiet', '--verify', 'HEAD']));
  const log = hasCommits ? await tryGit(root, ['log', '--format=%H', '-Sbraindump: rules', '--', ...files]) : '';
  const commit = log?.trim().split('\n').at(-1);
  if (!commit) return undefined;
  const paths = (await git(root, ['ls-tree', '-r', '-z', '--name-only', commit])).split('\0');
  return {
    files: new Set(paths),
    folders: foldersOf(paths),
    // A partial clone may lack that commit's files; the paths alone are then known.
    countWords: (words) => countWords(root, words, agentPaths(output.filename), commit).catch(() => new Map()),
  };
}

/** Asks the checkout all that the plan will need, so that the plan itself touches no disk. */
export async function gatherFacts(state: State, { candidates, reviewedPaths }: Mined): Promise<Facts> {
  const { rulebook, files, checkout } = state;
  const cited = rulebook.rules.flatMap(({ evidence }) => evidence.flatMap(({ path }) => path ?? []));
  const tree = treeHolding(checkout, [...Object.keys(reviewedPaths), ...cited]);
  const adopted = rulebook.rules.filter((rule) => isNewlyAdopted(rule, state));
  const worded = [
    ...rulebook.rules,
    ...candidates.filter(({ objection, rejection, retired }) => !(objection || rejection || retired)),
  ];
  const named = new Set(worded.flatMap(({ text }) => filesNamedIn(text)));
  const earlierTree = tree && (await treeAtAdoption(files, adopted));
  return {
    folders: foldersFor(files, checkout, reviewedPaths),
    filename: files.output.filename,
    fileFor: (folder) => files.open(files.pathFor(folder)).path,
    present: tree && (await findPresent(worded, tree)),
    lostFiles:
      tree &&
      (await findLostFiles(
        files.root,
        tree,
        [...named].filter((path) => !holdsPath(tree.files, path)),
      )),
    heldAtAdoption: earlierTree && (await findPresent(adopted, earlierTree)),
  };
}
