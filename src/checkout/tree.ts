import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../group-by.js';
import { foldersOf } from '../workspace/paths.js';
import { type AgentPaths, isAgentPath } from './file-kinds.js';
import { git } from './git.js';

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
  /** Tracked files that a sparse checkout leaves out. They are not gone, and must not be written. */
  notCheckedOut: ReadonlySet<string>;
  untracked: ReadonlySet<string>;
}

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

/** Counts in the working tree, or in `commit`. */
export async function countWords(
  root: string,
  words: readonly string[],
  agentPaths: AgentPaths,
  commit?: string,
): Promise<Map<string, number>> {
  const counts = new Map(words.map((word) => [word, 0]));
  const excluded = [
    ...agentPaths.filenames.map((name) => `:(exclude,glob)**/${name}`),
    ...agentPaths.folders.map((name) => `:(exclude,glob)**/${name}/**`),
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

export async function readCheckout(root: string, agentPaths: AgentPaths): Promise<Checkout> {
  const entries = await git(root, ['ls-files', '-z', '-t', '--cached', '--deleted', '--others', '--exclude-standard']);
  const tagged = groupBy(entries.split('\0').filter(Boolean), (entry) => [entry.charAt(0)]);
  const pathsTagged = (...tags: string[]): string[] =>
    tags.flatMap((tag) => tagged.get(tag) ?? []).map((entry) => entry.slice(2));
  // H is tracked, M in conflict, S left out of a sparse checkout, ? untracked and R deleted.
  const files = new Set(pathsTagged('H', 'M', 'S', '?'));
  for (const path of pathsTagged('R')) files.delete(path);
  const agentFiles = [...files].filter(isAgentPath(agentPaths));
  // A first run creates .gitignore after it has read the tree, and must plan as the next run will.
  for (const path of [...agentFiles, '.gitignore']) files.delete(path);

  return {
    files,
    folders: foldersOf(files),
    agentFiles,
    untracked: new Set(pathsTagged('?')),
    notCheckedOut: new Set(pathsTagged('S').filter((path) => !existsSync(join(root, path)))),
    countWords: (words) => countWords(root, words, agentPaths),
  };
}
