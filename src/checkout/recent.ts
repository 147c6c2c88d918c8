import { unquoteGitPath } from '../workspace/paths.js';
import { tryGit } from './git.js';

/** "Recent" starts so long before the newest commit, or so many merges before it if that is later. */
const RECENT_DAYS = 540;
const RECENT_COMMITS = 600;

/** What the last year or two of commits did. */
export interface Recent {
  /** `YYYY-MM-DD`. */
  since: string;
  changedFiles: ReadonlySet<string>;
  /** False in a blobless clone, where only whole new files count as added. */
  knowsLines: boolean;
  isAdded(path: string, line: number): boolean;
}

async function findAddedLines(
  root: string,
  start: string,
): Promise<Map<string, [from: number, to: number][]> | undefined> {
  const added = new Map<string, [number, number][]>();
  let ranges: [number, number][] = [];
  function onLine(line: string): void {
    const hunk = /^@@ \S+ \+(\d+)(?:,(\d+))? @@/.exec(line);
    if (hunk) ranges.push([Number(hunk[1]), Number(hunk[1]) + Number(hunk[2] ?? 1)]);
    else if (line.startsWith('+++ ')) {
      ranges = [];
      added.set(unquoteGitPath(line.slice(4).trimEnd()), ranges);
    }
  }
  const flags = ['-U0', '-M', '--no-prefix', '--no-color', '--no-ext-diff', '--no-textconv'];
  return (await tryGit(root, ['diff', ...flags, start, 'HEAD'], { onLine })) === undefined ? undefined : added;
}

/** Undefined where the clone has too little history, as a shallow one does. */
export async function readRecent(root: string): Promise<Recent | undefined> {
  const log = await tryGit(root, [
    'log',
    '--first-parent',
    `-${RECENT_COMMITS}`,
    '--format=%H %cs',
    '--no-show-signature',
  ]);
  const commits = (log ?? '')
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' ') as [string, string]);
  const limit = Date.parse(commits[0]?.[1] ?? '') - RECENT_DAYS * 24 * 3600 * 1000;
  const [start, since] = commits.find(([, day]) => Date.parse(day) < limit) ?? commits.at(-1) ?? [];
  if (!start || !since || commits.length < 2) return undefined;

  const status = await tryGit(root, ['diff', '--name-status', '--no-renames', '-z', start, 'HEAD']);
  if (status === undefined) return undefined;
  const changes = new Map([...status.matchAll(/(\w)\0([^\0]+)\0/g)].map(([, kind, path = '']) => [path, kind]));
  const added = await findAddedLines(root, start);
  return {
    since,
    changedFiles: new Set(changes.keys()),
    knowsLines: added !== undefined,
    isAdded: (path, line) =>
      added ? (added.get(path) ?? []).some(([from, to]) => line >= from && line < to) : changes.get(path) === 'A',
  };
}
