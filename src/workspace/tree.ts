import { existsSync, lstatSync } from 'node:fs';
import { join, posix } from 'node:path';
import { digest } from './digest.js';
import { git } from './git.js';
import { HOME_FOLDER, TOPIC_FOLDER, upwardsFrom } from './paths.js';

/** What the repository holds now. Paths are relative to its top, with forward slashes. */
export interface Tree {
  files: ReadonlySet<string>;
  folders: ReadonlySet<string>;
  /** How often each of these identifiers occurs as a whole word, outside agent files and changelogs. */
  countWords(words: readonly string[]): Promise<Map<string, number>>;
}

export interface Checkout extends Tree {
  /** Files that hold instructions for agents. They are not among `files`: a rule is no evidence for itself. */
  agentFiles: string[];
  /** Changes when any of `files` does. */
  digest: string;
  /** Tracked files that a sparse checkout leaves out. They are not gone, and must not be written. */
  notCheckedOut: ReadonlySet<string>;
}

const AGENT_FILENAMES = ['AGENTS.md', 'AGENTS.override.md', 'CLAUDE.md', 'GEMINI.md'];
const AGENT_FOLDERS = [HOME_FOLDER, TOPIC_FOLDER, '.cursor/rules', '.github/instructions'];
const CHANGELOGS = [
  'changelog',
  'changelog.md',
  'changelog.rst',
  'changelog.txt',
  'changes.md',
  'changes.rst',
  'history.md',
  'news',
  'news.md',
];
const WORDS_PER_SEARCH = 400;

export function foldersOf(files: Iterable<string>): Set<string> {
  const folders = new Set(['.']);
  for (const file of files) {
    const parent = posix.dirname(file);
    if (!folders.has(parent)) for (const folder of upwardsFrom(parent)) folders.add(folder);
  }
  return folders;
}

/** Counts in the working tree, or in `commit`. */
export async function countWords(
  root: string,
  words: readonly string[],
  filenames: readonly string[],
  commit?: string,
): Promise<Map<string, number>> {
  const counts = new Map(words.map((word) => [word, 0]));
  const excluded = [
    ...[...AGENT_FILENAMES, ...filenames].map((name) => `:(exclude,glob)**/${name}`),
    ...AGENT_FOLDERS.map((name) => `:(exclude,glob)**/${name}/**`),
    ...CHANGELOGS.map((name) => `:(exclude,glob,icase)**/${name}`),
  ];
  // Longest first, since `-w` gives up on a position where a shorter word matched as a prefix.
  const wanted = [...counts.keys()].filter((word) => /^\S+$/.test(word)).sort((a, b) => b.length - a.length);
  for (let start = 0; start < wanted.length; start += WORDS_PER_SEARCH) {
    const batch = wanted
      .slice(start, start + WORDS_PER_SEARCH)
      .map((word) => word.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
    const search = (syntax: string, pattern: string): Promise<string> => {
      const flags = ['-I', '-h', '-o', '--no-color', '--no-line-number', '--no-column', syntax];
      return git(root, ['grep', ...flags, `-e${pattern}`, commit ?? '--untracked', '--', '.', ...excluded]);
    };
    // Perl syntax is many times faster, but not every git is built with it.
    const found = await search('-P', `(?<!\\w)(?:${batch.join('|')})(?!\\w)`).catch(() =>
      search('-wE', batch.join('|')),
    );
    for (const word of found.split('\n')) if (counts.has(word)) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return counts;
}

/** `filenames` are agent file names beyond the usual ones. */
export async function readCheckout(root: string, filenames: readonly string[]): Promise<Checkout> {
  const list = async (...flags: string[]): Promise<string[]> =>
    (await git(root, ['ls-files', '-z', ...flags])).split('\0').filter(Boolean);
  const [staged, touched] = await Promise.all([
    list('--stage', '-t'),
    list('--modified', '--others', '--exclude-standard'),
  ]);

  const pathOf = (entry: string): string => entry.slice(entry.indexOf('\t') + 1);
  const skipped = staged.filter((entry) => entry.startsWith('S ')).map(pathOf);
  const versions = new Map(staged.map((entry) => [pathOf(entry), entry]));
  for (const path of touched) {
    const stats = lstatSync(join(root, path), { throwIfNoEntry: false });
    if (stats) versions.set(path, `${path} ${stats.size} ${stats.mtimeMs}`);
    else versions.delete(path);
  }
  const names = new Set([...AGENT_FILENAMES, ...filenames]);
  const agentFiles = [...versions.keys()].filter(
    (path) => names.has(posix.basename(path)) || AGENT_FOLDERS.some((folder) => `/${path}`.includes(`/${folder}/`)),
  );
  // A first run changes .gitignore after reading the tree, which must not leave its own results out of date.
  for (const path of [...agentFiles, '.gitignore']) versions.delete(path);

  return {
    files: new Set(versions.keys()),
    folders: foldersOf(versions.keys()),
    agentFiles,
    digest: digest([...versions.values()].join('\n')),
    notCheckedOut: new Set(skipped.filter((path) => !existsSync(join(root, path)))),
    countWords: (words) => countWords(root, words, filenames),
  };
}
