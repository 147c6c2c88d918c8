import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isForeign, isProse, mayHoldSecrets } from './file-kinds.js';
import { git, tryGit } from './git.js';
import { isGuide, type Passage, splitPassages } from './guidance.js';
import { type Recent, readRecent } from './recent.js';
import { holdsToolSettings, readToolSettings } from './tool-settings.js';
import type { Checkout } from './tree.js';

const LARGEST_FILE_BYTES = 300_000;
const LONGEST_LINE = 2000;
const SAMPLES = 3;
const NAMES_PER_SEARCH = 400;
const SEARCH_TIMEOUT_MS = 30_000;

/** The lines that a search found. */
export interface Matches {
  inCode: number;
  /** Of those in code, the ones that recent commits added. */
  recent: number;
  /** In docs and changelogs. */
  inProse: number;
  /** Each from another file; recent code first, prose last. */
  samples: (Passage & { isRecent: boolean })[];
  /** A line that has the name and the word "deprecated". */
  deprecation?: Passage;
}

/** Is shown every line that a search finds. */
export type Visitor = (hit: Passage, isRecent: boolean) => void;

/** What the tracked files say today. It holds nothing from an untracked or ignored file, or one named like a secret. */
export interface Survey {
  files: ReadonlySet<string>;
  /** False if files are left out, as by a sparse checkout. What is not found may then still exist. */
  isWhole: boolean;
  recent?: Recent;
  /** The contributor docs and style guides. */
  guides: Passage[];
  /** The formatter, linter, compiler and CI settings, and home-made lint scripts. */
  settings: Passage[];
  /** Finds identifiers as whole words, outside agent files. */
  findNames(names: readonly string[], visit?: Visitor): Promise<Map<string, Matches>>;
  /** Finds a regular expression. Undefined if git refuses it, or takes too long. */
  search(pattern: string, glob?: string, visit?: Visitor): Promise<Matches | undefined>;
  /** No lines for a file that is very large, or that the survey may not show. */
  readLines(path: string): string[];
}

const noMatches = (): Matches => ({ inCode: 0, recent: 0, inProse: 0, samples: [] });

function tally(matches: Matches, hit: Passage, isRecent: boolean): void {
  const rank = (sample: Matches['samples'][number]): number => (isProse(sample.path) ? 0 : sample.isRecent ? 2 : 1);
  if (isProse(hit.path)) matches.inProse++;
  else {
    matches.inCode++;
    if (isRecent) matches.recent++;
  }
  const sample = { ...hit, isRecent };
  const rival = matches.samples.find(({ path }) => path === hit.path) ?? matches.samples[SAMPLES - 1];
  if (rival && rank(rival) >= rank(sample)) return;
  matches.samples = [...matches.samples.filter((other) => other !== rival), sample].sort((a, b) => rank(b) - rank(a));
}

/** A link could lead to an untracked file, so only regular files are read. */
function readLinesOf(root: string, path: string): string[] {
  const stats = lstatSync(join(root, path), { throwIfNoEntry: false });
  return stats?.isFile() && stats.size <= LARGEST_FILE_BYTES
    ? readFileSync(join(root, path), 'utf8').split(/\r?\n/)
    : [];
}

/** `peoplesText` is what people wrote in the agent files, which counts as a guide. */
export async function surveyCheckout(
  root: string,
  checkout: Checkout,
  peoplesText: readonly Passage[] = [],
): Promise<Survey> {
  const [ignored, recent] = await Promise.all([
    git(root, ['ls-files', '-z', '-c', '-i', '--exclude-standard']),
    readRecent(root),
  ]);
  const unshared = new Set([...ignored.split('\0'), ...checkout.untracked]);
  const hidden = new Set([...unshared, ...checkout.agentFiles]);
  const mayShow = (path: string): boolean => !hidden.has(path) && !mayHoldSecrets(path);
  const shallowFirst = (a: string, b: string): number => a.split('/').length - b.split('/').length || (a < b ? -1 : 1);
  const own = [...checkout.files].filter((path) => mayShow(path) && !isForeign(path));
  const read = (isWanted: (path: string) => boolean, parse: (path: string, lines: string[]) => Passage[]): Passage[] =>
    own
      .filter(isWanted)
      .sort(shallowFirst)
      .flatMap((path) => parse(path, readLinesOf(root, path)));

  /** Resolves to whether git could search. Perl syntax is many times faster, but not every git is built with it. */
  async function grep(
    flags: string[],
    paths: string,
    visit: (hit: Passage, isRecent: boolean) => void,
  ): Promise<boolean> {
    function onLine(output: string): void {
      const [path = '', number, text = ''] = output.split('\0');
      const line = Number(number);
      if (text.length <= LONGEST_LINE && mayShow(path))
        visit({ path, line, text: text.trim() }, recent?.isAdded(path, line) ?? false);
    }
    const args = (syntax: string): string[] => [
      'grep',
      '-I',
      '-n',
      '-z',
      '--no-color',
      '--no-column',
      '--recurse-submodules',
      syntax,
      ...flags,
      '--',
      paths,
    ];
    const options = { onLine, timeoutMs: flags.includes('-w') ? undefined : SEARCH_TIMEOUT_MS };
    return ((await tryGit(root, args('-P'), options)) ?? (await tryGit(root, args('-E'), options))) !== undefined;
  }

  return {
    files: new Set([...checkout.files, ...(checkout.submoduleFiles ?? [])]),
    isWhole: checkout.notCheckedOut.size === 0,
    recent,
    guides: [
      ...peoplesText.filter(({ path }) => checkout.agentFiles.includes(path) && !unshared.has(path)),
      ...read(isGuide, splitPassages),
    ],
    settings: read(holdsToolSettings, readToolSettings),
    readLines: (path) => (checkout.files.has(path) && mayShow(path) ? readLinesOf(root, path) : []),
    async findNames(names, visit) {
      const found = new Map(names.filter((name) => /^\w+$/.test(name)).map((name) => [name, noMatches()]));
      const longestFirst = [...found.keys()].sort((a, b) => b.length - a.length);
      for (let start = 0; start < longestFirst.length; start += NAMES_PER_SEARCH) {
        const batch = new Set(longestFirst.slice(start, start + NAMES_PER_SEARCH));
        const hasSearched = await grep(['-w', `-e(${[...batch].join('|')})`], '.', (hit, isRecent) => {
          visit?.(hit, isRecent);
          for (const word of new Set(hit.text.match(/\w+/g))) {
            const matches = batch.has(word) ? found.get(word) : undefined;
            if (matches) tally(matches, hit, isRecent);
            if (matches && /deprecat/i.test(hit.text)) matches.deprecation ??= hit;
          }
        });
        if (!hasSearched) for (const name of batch) found.delete(name);
      }
      return found;
    },
    async search(pattern, glob = '', visit = undefined) {
      const matches = noMatches();
      const paths = /^[\w*][\w*./ -]*$/.test(glob) && !glob.includes('..') ? glob.replaceAll('**/', '*') : '.';
      const hasSearched = await grep([`-e${pattern}`], paths, (hit, isRecent) => {
        if (isForeign(hit.path)) return;
        tally(matches, hit, isRecent);
        visit?.(hit, isRecent);
      });
      return hasSearched ? matches : undefined;
    },
  };
}
