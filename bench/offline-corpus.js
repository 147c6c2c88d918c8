import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('..', import.meta.url));
export const SHARED = process.env.BRAINDUMP_SHARED ?? join(PROJECT, '..', 'shared');

/** The large histories come first, and of those the labelled ones: the other benchmarks take the first. */
export function listHistories() {
  const corpus = join(SHARED, 'corpus');
  const historiesIn = (parent, size) =>
    readdirSync(parent)
      .sort()
      .map((name) => join(parent, name))
      .filter((folder) => existsSync(join(folder, 'repo.json')))
      .map((folder) => ({ folder, size, labelled: existsSync(join(folder, 'conventions.json')) }));
  const large = historiesIn(corpus, 'large').sort((a, b) => b.labelled - a.labelled);
  return [...large, ...historiesIn(join(corpus, 'threads'), 'small')];
}

export function repoOf(folder) {
  return JSON.parse(readFileSync(join(folder, 'repo.json'), 'utf8')).full_name;
}

/** The clone in BRAINDUMP_CHECKOUTS that is named like the history's folder, if there is one. */
export function checkoutOf(folder) {
  const clone = process.env.BRAINDUMP_CHECKOUTS && join(process.env.BRAINDUMP_CHECKOUTS, basename(folder));
  return clone && existsSync(clone) ? clone : undefined;
}

/** Runs the built program on a history with default settings, in a copy of its checkout or else in none. */
export function mine(folder) {
  const [repo, checkout] = [repoOf(folder), checkoutOf(folder)];
  const cwd = mkdtempSync(join(tmpdir(), 'braindump-bench-'));
  try {
    if (checkout) cpSync(realpathSync(checkout), cwd, { recursive: true, verbatimSymlinks: true });
    const args = ['run', '--yes', '--model', 'offline', '--input', folder, ...(checkout ? [] : ['--repo', repo])];
    const env = { ...process.env, BRAINDUMP_REPO: repo };
    execFileSync(process.execPath, [join(PROJECT, 'bin', 'braindump.js'), ...args], { cwd, env, stdio: 'pipe' });
    const file = join(cwd, checkout ? '.braindump' : join('data', repo), 'provenance.json');
    return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : { rules: {} };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Adds repeats of a dozen invented requests, so that the offline engine writes enough rules for every edit. */
export function withInventedRequests(history) {
  const early = history.comments.filter(({ in_reply_to_id }) => !in_reply_to_id).slice(0, 1200);
  const invented = early
    .filter((_, index) => index % 20 === 0)
    .map((comment, index) => ({ ...comment, id: comment.id + 1e10, body: `Never call \`legacy${index % 12}()\`.` }));
  return { ...history, comments: [...history.comments, ...invented] };
}
