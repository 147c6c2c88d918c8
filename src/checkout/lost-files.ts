import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { leavesRoot, normalizePath } from '../workspace/paths.js';
import { tryGit } from './git.js';
import type { Tree } from './tree.js';

/** Names that stand for any file, as in `tests/test_foo.py`. */
const PLACEHOLDER = /(?<![a-z])(?:foo|bar|baz|xyz|xxx+|example|your|my|name)(?![a-z])|\/[A-Z_]+(?:\/|\.(?!md))/;

/**
 * Of these files, none of which the tree holds, those that the repository has lost. Git's history shows it, or, in a
 * shallow clone too, the path starts in one of the repository's top folders. Build output does not count: it is ignored,
 * or some script still names it.
 */
export async function findLostFiles(root: string, tree: Tree, missing: readonly string[]): Promise<Set<string>> {
  const paths = missing.filter((path) => !leavesRoot(normalizePath(path)) && !existsSync(join(root, path)));
  if (paths.length === 0) return new Set();
  const [log = '', ignored = '', mentions] = await Promise.all([
    tryGit(root, [
      'log',
      '--format=',
      '--name-only',
      '--no-renames',
      '--diff-filter=D',
      '--',
      ...paths.map((path) => `:(glob)**/${path}`),
    ]),
    tryGit(root, ['check-ignore', '--', ...paths]),
    tree.countWords(paths),
  ]);
  const wasDeleted = (path: string): boolean => log.split('\n').some((deleted) => `/${deleted}`.endsWith(`/${path}`));
  const isOurs = (path: string): boolean =>
    tree.folders.has(path.split('/')[0] ?? '') && !PLACEHOLDER.test(path) && !mentions.get(path);
  return new Set(paths.filter((path) => !ignored.split('\n').includes(path) && (wasDeleted(path) || isOurs(path))));
}
