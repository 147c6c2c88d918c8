import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isForeign } from '../checkout/file-kinds.js';
import { git, tryGit } from '../checkout/git.js';
import type { Environment } from '../environment.js';
import { UserError } from '../errors.js';
import { detectEncoding } from '../text/decode.js';
import { isWithin } from '../workspace/paths.js';
import { HOME_FOLDER } from '../workspace/workspace.js';
import { readAttributes } from './skipped.js';

const LARGEST_DIFF_BYTES = 10 * 2 ** 20;
const DIFF_FLAGS = [
  '--unified=5',
  '--find-renames',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--no-relative',
  '--ignore-submodules',
  '--src-prefix=a/',
  '--dst-prefix=b/',
];
/** The first list that names any branch counts. A fork's `origin` may lag behind `upstream`, so both are used. */
const DEFAULT_BRANCHES = [
  ['remotes/upstream/HEAD', 'remotes/origin/HEAD'],
  ...['main', 'master', 'trunk'].map((name) => [`remotes/upstream/${name}`, `remotes/origin/${name}`]),
  ...['main', 'master', 'trunk'].map((name) => [`heads/${name}`]),
].map((names) => names.map((name) => `refs/${name}`));

/** Which change to review. With none of these, all that the branch changes. */
export interface ChangeChoice {
  base?: string;
  staged?: boolean;
  /** A diff that need not apply to the checkout. */
  diff?: AsyncIterable<Buffer>;
}

export interface Change {
  diff: string;
  untracked: ReadonlySet<string>;
}

function tooLarge(): UserError {
  return new UserError(
    `The diff is larger than ${LARGEST_DIFF_BYTES / 2 ** 20} MB. Review a part of it, with --staged or a nearer --base.`,
  );
}

async function readGiven(stream: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > LARGEST_DIFF_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  // A diff has each file's bytes as they are, so some may not be UTF-8.
  const bytes = Buffer.concat(chunks);
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}

async function readGitDiff(root: string, args: string[], env: Environment): Promise<string> {
  const lines: string[] = [];
  let size = 0;
  function onLine(line: string): void {
    size += line.length + 1;
    if (size > LARGEST_DIFF_BYTES) throw tooLarge();
    lines.push(line);
  }
  await git(root, ['diff', ...DIFF_FLAGS, ...args, '--'], { env, onLine });
  return lines.join('\n');
}

async function findDefaultBranches(root: string): Promise<string[]> {
  const existing = (await git(root, ['for-each-ref', '--format=%(refname)', ...DEFAULT_BRANCHES.flat()])).split('\n');
  const found = DEFAULT_BRANCHES.map((names) => names.filter((name) => existing.includes(name))).find(
    (names) => names.length > 0,
  );
  if (found) return found;
  throw new UserError('No default branch was found to compare with. Pass --base with a branch or commit, or --staged.');
}

async function findMergeBase(root: string, base: string | undefined): Promise<string> {
  const others = base ? [base] : await findDefaultBranches(root);
  const [commit, merged] = await Promise.all(
    ['HEAD', 'MERGE_HEAD'].map((tip) => tryGit(root, ['merge-base', '--end-of-options', tip, ...others])),
  );
  // What a merge under way brings in from the default branch is not this branch's change.
  if (commit && merged)
    return (await git(root, ['merge-base', '--independent', merged.trim(), commit.trim()])).split('\n')[0] as string;
  if (commit) return commit.trim();
  if (base && commit === undefined)
    throw new UserError(`--base: git cannot compare HEAD with "${base}". Give a branch or commit, or pass --staged.`);
  throw new UserError(
    `HEAD has no merge base with ${others[0]?.replace(/^refs\/\w+\//, '')}. In a shallow clone, run \`git fetch --unshallow\`; or pass --base, --staged or --diff.`,
  );
}

/** Adds the untracked files to a copy of the index, so that git shows them, and sees which are only moved. */
async function diffWithUntracked(root: string, base: string, paths: readonly string[]): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'braindump-'));
  try {
    const env = { GIT_INDEX_FILE: join(folder, 'index'), GIT_LITERAL_PATHSPECS: '1' };
    const index = resolve(root, (await git(root, ['rev-parse', '--git-path', 'index'])).trim());
    // Git goes by the index's time to tell which files it must read again.
    if (existsSync(index)) cpSync(index, env.GIT_INDEX_FILE, { preserveTimestamps: true });
    await git(root, ['add', '--intent-to-add', '--pathspec-from-file=-', '--pathspec-file-nul'], {
      env,
      input: paths.join('\0'),
    });
    return await readGitDiff(root, [base], env);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function readChange(
  root: string,
  { base, staged, diff }: ChangeChoice,
  env: Environment,
): Promise<Change> {
  if (diff) return { diff: await readGiven(diff), untracked: new Set() };
  if (staged) {
    // In a pre-commit hook, this names the index that is about to be committed.
    const index = env.GIT_INDEX_FILE ? { GIT_INDEX_FILE: env.GIT_INDEX_FILE } : {};
    // A merge commit introduces only what differs from git's own result.
    const isMerging = !base && (await tryGit(root, ['rev-parse', 'MERGE_HEAD', 'AUTO_MERGE', '--']));
    const against = base ? [await findMergeBase(root, base)] : isMerging ? ['AUTO_MERGE'] : [];
    return { diff: await readGitDiff(root, ['--cached', ...against], index), untracked: new Set() };
  }
  const [start, others] = await Promise.all([
    findMergeBase(root, base),
    git(root, ['ls-files', '-z', '--others', '--exclude-standard']),
  ]);
  // A name that ends in a slash is a repository of its own.
  const files = others.split('\0').filter((path) => path && !path.endsWith('/') && !isWithin(path, HOME_FOLDER));
  // Vendored files are left out this early, as they could make the diff too large.
  const attributes = await readAttributes(root, files.filter(isForeign));
  const untracked = files.filter((path) => !(attributes.get(path) ?? isForeign(path)));
  const text =
    untracked.length > 0 ? await diffWithUntracked(root, start, untracked) : await readGitDiff(root, [start], {});
  return { diff: text, untracked: new Set(untracked) };
}
