import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readBytes } from '../workspace/read.js';
import { tryGit } from './git.js';

/** A merge this many commits back is still looked at, if the file has not changed since. */
const COMMITS_SEARCHED = 20;
const DEFAULT_BRANCH = /(?:^|\/)(?:main|master|trunk)$/;

/** The commits of a merge, rebase or cherry-pick. */
export interface MergeCommits {
  base?: string;
  ours: string;
  theirs: string;
  /** Whether their side is the one that other people have already. */
  isTheirsPublished: boolean;
}

export function readVersion(root: string, commit: string | undefined, path: string): Promise<string | undefined> {
  return commit ? tryGit(root, ['cat-file', 'blob', `${commit}:${path}`]) : Promise.resolve(undefined);
}

/** The object that each name stands for; undefined where there is none. */
async function resolveAll(root: string, names: string[]): Promise<(string | undefined)[]> {
  const output =
    (await tryGit(root, ['cat-file', '--batch-check=%(objectname)'], { input: `${names.join('\n')}\n` })) ?? '';
  return output.split('\n').map((line) => (/^[\da-f]+$/.test(line) ? line : undefined));
}

async function describeMerge(root: string, ours: string, theirs: string): Promise<MergeCommits> {
  const [base, branches = ''] = await Promise.all([
    tryGit(root, ['merge-base', ours, theirs]),
    tryGit(root, ['for-each-ref', '--format=%(refname)', '--points-at', theirs]),
  ]);
  return {
    base: base?.trim() || undefined,
    ours,
    theirs,
    isTheirsPublished: branches.split('\n').some((name) => DEFAULT_BRANCH.test(name)),
  };
}

async function pathInGitFolder(root: string, name: string): Promise<string | undefined> {
  const path = (await tryGit(root, ['rev-parse', '--git-path', name]))?.trim();
  return path && resolve(root, path);
}

/** `git merge --squash` names the commits that it joins only in the message that it prepares. */
async function findSquashed(root: string): Promise<string | undefined> {
  const file = await pathInGitFolder(root, 'SQUASH_MSG');
  return file && /^commit ([\da-f]+)$/m.exec(readBytes(file)?.toString() ?? '')?.[1];
}

/** REBASE_HEAD does not tell: it can outlive its rebase, and it also names a commit that is applied and being edited. */
async function isRebaseAtConflict(root: string): Promise<boolean> {
  const [unmerged, ...folders] = await Promise.all([
    tryGit(root, ['ls-files', '--unmerged']),
    pathInGitFolder(root, 'rebase-merge'),
    pathInGitFolder(root, 'rebase-apply'),
  ]);
  return Boolean(unmerged) && folders.some((folder) => folder && existsSync(folder));
}

/** The merge that is under way, or else the recent one that gave the file its committed content. */
export async function findMerge(root: string, path: string): Promise<MergeCommits | undefined> {
  const [[head, merging, rebasing, picking, committed, conflicted], log = '', squashed] = await Promise.all([
    resolveAll(root, ['HEAD', 'MERGE_HEAD', 'REBASE_HEAD', 'CHERRY_PICK_HEAD', `HEAD:${path}`, `:3:${path}`]),
    tryGit(root, ['rev-list', '--parents', `-${COMMITS_SEARCHED}`, 'HEAD']),
    findSquashed(root),
  ]);
  const replayed = picking ?? (rebasing && (await isRebaseAtConflict(root)) ? rebasing : undefined);
  const joined = merging ?? squashed;
  if (head && joined) return describeMerge(root, head, joined);
  if (head && replayed) return { base: `${replayed}^`, ours: head, theirs: replayed, isTheirsPublished: false };
  // As after `git stash pop`, where only the index knows the sides.
  if (conflicted) return { base: ':1', ours: ':2', theirs: ':3', isTheirsPublished: false };

  const merges = log
    .split('\n')
    .map((line) => line.split(' '))
    .filter((commits) => commits.length === 3);
  const blobs =
    merges.length > 0
      ? await resolveAll(
          root,
          merges.flat().map((commit) => `${commit}:${path}`),
        )
      : [];
  for (const [index, [, ours = '', theirs = '']] of merges.entries()) {
    const [result, first, second] = blobs.slice(3 * index);
    if (!committed || result !== committed || !first || !second || first === second) continue;
    const merge = await describeMerge(root, ours, theirs);
    const [atBase] = await resolveAll(root, [`${merge.base}:${path}`]);
    if (merge.base && atBase !== first && atBase !== second) return merge;
  }
  return undefined;
}

/** Both sides of a text with conflict markers; undefined if it has none. */
export function splitConflicts(text: string): { ours: string; theirs: string } | undefined {
  const CONFLICT =
    /^<{7}(?: .*)?\r?\n([\s\S]*?)(?:^\|{7}(?: .*)?\r?\n[\s\S]*?)?^={7}\r?\n([\s\S]*?)^>{7}(?: .*)?(?:\r?\n|$)/gm;
  const ours = text.replace(CONFLICT, '$1');
  return ours === text ? undefined : { ours, theirs: text.replace(CONFLICT, '$2') };
}
