import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../group-by.js';
import { isWithin } from '../workspace/paths.js';
import { tryGit } from './git.js';

/** Where most files under a path went in this range of commits; undefined if they were deleted, and null if untouched. */
async function findTarget(
  root: string,
  path: string,
  range: string[],
  others: string[],
): Promise<string | undefined | null> {
  const diff = (similarity: string): Promise<string | undefined> =>
    tryGit(root, ['diff', '--name-status', '-z', `-M${similarity}`, '--diff-filter=RD', ...range, '--', ...others]);
  // A blobless clone can still see the files that moved unchanged.
  const changes = (await diff('50%')) ?? (await diff('100%')) ?? '';
  const gone = [...changes.matchAll(/R\d+\0([^\0]+)\0([^\0]+)\0|D\0([^\0]+)\0/g)].filter(([, from, , deleted]) =>
    isWithin(from ?? deleted ?? '', path),
  );
  if (gone.length === 0) return null;
  const targets = groupBy(gone, ([, from = '', to]) => {
    const rest = from.slice(path.length);
    return to?.endsWith(rest) ? [to.slice(0, to.length - rest.length)] : [];
  });
  const target = [...targets].find(([, moved]) => 2 * moved.length > gone.length)?.[0];
  return target && existsSync(join(root, target)) ? target : undefined;
}

/**
 * Where a file or folder that is gone went, if git can tell: in the working tree, or in the commit that removed it.
 * Files with the `ignored` names tell nothing, as we move and delete them ourselves.
 */
export async function findMove(root: string, path: string, ignored: readonly string[]): Promise<string | undefined> {
  const others = ignored.flatMap((name) => [`:(exclude,glob)**/${name}`, `:(exclude,glob)**/${name}/**`]);
  const uncommitted = await findTarget(root, path, ['HEAD'], others);
  if (uncommitted !== null) return uncommitted;
  const args = ['log', '-1', '--format=%H', '--no-show-signature', '--no-renames', '--diff-filter=D', '--'];
  const removal = (await tryGit(root, [...args, `:(literal)${path}`, ...others]))?.trim();
  return (removal && (await findTarget(root, path, [`${removal}^`, removal], others))) || undefined;
}
