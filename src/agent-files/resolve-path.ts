import { lstatSync, readdirSync, readFileSync, readlinkSync, type Stats } from 'node:fs';
import { isAbsolute, join, posix, relative } from 'node:path';
import { errorCode } from '../errors.js';
import { leavesRoot, normalizePath } from '../workspace/paths.js';
import { FileProblem } from './fence.js';

const MAX_LINKS = 16;
const MAX_POINTER_BYTES = 1024;

export function statOf(root: string, path: string): Stats | undefined {
  try {
    return lstatSync(join(root, path), { throwIfNoEntry: false });
  } catch (error) {
    if (errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** What a file that is only a bridge imports: one `@FILE.md` line, apart from headings and comments. */
function bridgeTarget(text: string): string | undefined {
  const content = text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => !/^(?:$|# |<!--.*-->$)/.test(line));
  return content.length === 1 ? /^@((?:\.\/)?[\w.-]+\.md)$/.exec(content[0] ?? '')?.[1] : undefined;
}

/** Where a symlink, a symlink checked out as plain text on Windows, or a bridge points. */
function targetOf(root: string, path: string, followBridges: boolean): string | undefined {
  const stats = statOf(root, path);
  if (stats?.isSymbolicLink()) return readlinkSync(join(root, path));
  if (!stats?.isFile() || stats.size > MAX_POINTER_BYTES) return undefined;
  const text = readFileSync(join(root, path), 'utf8');
  if (/^[\w./\\-]+\.md$/i.test(text.trim())) return text.trim();
  return followBridges ? bridgeTarget(text) : undefined;
}

/** The file that writing to `path` should change. A path that leads out of the repository, or into `.git`, is refused. */
export function resolvePath(root: string, path: string, followBridges: boolean = true): string {
  let current = normalizePath(path);
  for (let links = 0; links <= MAX_LINKS; links++) {
    if (leavesRoot(current) || /(?:^|\/)\.git(?:\/|$)/i.test(current)) {
      throw new FileProblem(
        path,
        1,
        'a link on this path leads outside the repository',
        'Replace the link, or change [output] in the config.',
      );
    }
    const parts = current.split('/');
    const depth = parts.findIndex(
      (_, index) => index === parts.length - 1 || statOf(root, parts.slice(0, index + 1).join('/'))?.isSymbolicLink(),
    );
    const link = parts.slice(0, depth + 1).join('/');
    const target = targetOf(root, link, followBridges);
    if (target === undefined) return current;
    const base = isAbsolute(target) ? relative(root, target) : `${posix.dirname(link)}/${target}`;
    current = normalizePath([base, ...parts.slice(depth + 1)].join('/'));
  }
  throw new FileProblem(path, 1, 'its links run in a circle', 'Make one of them a real file.');
}

/** An existing path that differs from this one only by letter case. Many disks cannot hold both. */
export function caseTwinOf(root: string, path: string): string | undefined {
  let folder = '.';
  for (const name of path.split('/')) {
    if (!statOf(root, `${folder}/.`)?.isDirectory()) return undefined;
    const names = readdirSync(join(root, folder));
    if (!names.includes(name)) {
      const twin = names.find((other) => other.toLowerCase() === name.toLowerCase());
      return twin && posix.join(folder, twin);
    }
    folder = posix.join(folder, name);
  }
  return undefined;
}

/** Whether `path` is another name for the file that `target` leads to. A link that we would refuse to follow is not. */
export function leadsTo(root: string, path: string, target: string): boolean {
  try {
    return resolvePath(root, path, false) === resolvePath(root, target);
  } catch (error) {
    if (error instanceof FileProblem) return false;
    throw error;
  }
}
