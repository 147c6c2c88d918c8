import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../group-by.js';
import { isWithin } from '../workspace/paths.js';
import { tryGit } from './git.js';

/** Where a file or folder that is gone went, if git can tell: in the working tree, or in the commit that removed it. */
export async function findMove(root: string, path: string): Promise<string | undefined> {
  const env = { GIT_LITERAL_PATHSPECS: '1' };
  const isInHead = await tryGit(root, ['ls-tree', 'HEAD', '--', path], { env });
  const removal = isInHead
    ? ''
    : (await tryGit(root, ['log', '-1', '--format=%H', '--no-show-signature', '--', path], { env }))?.trim();
  if (!isInHead && !removal) return undefined;
  const range = removal ? [`${removal}^`, removal] : ['HEAD'];
  const diff = (similarity: string): Promise<string | undefined> =>
    tryGit(root, ['diff', '--name-status', '-z', `-M${similarity}`, '--diff-filter=RD', ...range, '--']);
  // A blobless clone can still see the files that moved unchanged.
  const changes = (await diff('50%')) ?? (await diff('100%')) ?? '';
  const gone = [...changes.matchAll(/R\d+\0([^\0]+)\0([^\0]+)\0|D\0([^\0]+)\0/g)].filter(([, from, , deleted]) =>
    isWithin(from ?? deleted ?? '', path),
  );
  const targets = groupBy(gone, ([, from = '', to]) => {
    const rest = from.slice(path.length);
    return to?.endsWith(rest) ? [to.slice(0, to.length - rest.length)] : [];
  });
  const target = [...targets].find(([, moved]) => 2 * moved.length > gone.length)?.[0];
  return target && existsSync(join(root, target)) ? target : undefined;
}
