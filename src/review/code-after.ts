import { isForeign, mayHoldSecrets } from '../checkout/file-kinds.js';
import { tryGit } from '../checkout/git.js';
import { groupBy } from '../group-by.js';
import type { Redact } from '../text/secrets.js';
import { isWithin } from '../workspace/paths.js';
import { HOME_FOLDER } from '../workspace/workspace.js';
import type { DiffLine, Hunk } from './hunks.js';
import { maskLines } from './masking.js';
import { readSource, splitSource } from './skipped.js';
import type { ReviewTask } from './task.js';

/** The repository as the change leaves it, with secrets masked. */
export interface CodeAfter {
  /** The changed files that the model is sent. */
  reviewed: readonly string[];
  /** A whole file, with the change marked. Undefined if git has no version of it that the diff fits. */
  read(path: string): Promise<DiffLine[] | undefined>;
  /** The tracked files beside those that hold this text. */
  otherFilesWith(text: string): Promise<string[]>;
}

function markChange(texts: readonly string[] | undefined, hunks: readonly Hunk[]): DiffLine[] | undefined {
  const known = hunks.flatMap(({ lines }) => lines);
  if (!texts || known.some(({ sign, text, number }) => sign !== '-' && texts[number - 1] !== text)) return undefined;
  const byNumber = groupBy(known, ({ number }) => [number]);
  return texts.flatMap((text, index): DiffLine[] => {
    const own = byNumber.get(index + 1) ?? [];
    return own.some(({ sign }) => sign !== '-') ? own : [...own, { sign: ' ', text, number: index + 1 }];
  });
}

export function openCodeAfter(root: string, tasks: readonly ReviewTask[], redact: Redact): CodeAfter {
  const byPath = groupBy(tasks, ({ hunk }) => [hunk.path]);
  const files = new Map<string, Promise<DiffLine[] | undefined>>();

  async function readChanged(path: string, own: readonly ReviewTask[]): Promise<DiffLine[] | undefined> {
    const hunks = own.map(({ hunk }) => hunk);
    // A staged file, or one on another branch, is not in the working tree as the diff has it.
    const blob = hunks[0]?.blob && (await tryGit(root, ['cat-file', 'blob', hunks[0].blob]));
    const stored = blob ? markChange(splitSource(blob), hunks) : undefined;
    if (stored) return stored;
    // A given diff can name any file, such as an ignored one.
    const isKnown = own[0]?.isUntracked || (await tryGit(root, ['--literal-pathspecs', 'ls-files', '--', path]));
    return isKnown ? markChange(readSource(root, path), hunks) : undefined;
  }

  async function readMasked(path: string): Promise<DiffLine[] | undefined> {
    const own = byPath.get(path);
    const lines = own ? await readChanged(path, own) : markChange(readSource(root, path), []);
    return lines && maskLines(lines, redact);
  }

  return {
    reviewed: [...byPath.keys()],
    read(path) {
      const file = files.get(path) ?? readMasked(path);
      files.set(path, file);
      return file;
    },
    async otherFilesWith(text) {
      const found = (await tryGit(root, ['grep', '-lzIF', '--no-color', `-e${text}`])) ?? '';
      return found
        .split('\0')
        .filter((path) => path && !byPath.has(path))
        .filter((path) => !(mayHoldSecrets(path) || isForeign(path) || isWithin(path, HOME_FOLDER)));
    },
  };
}
