import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { listHistories, PROJECT, SHARED } from './offline-corpus.js';

export const PROGRAM = join(PROJECT, 'bin', 'braindump.js');

export const sharedTool = (name) => import(pathToFileURL(join(SHARED, 'tools', name)).href);

export const largeHistory = () => listHistories().find(({ size }) => size === 'large').folder;

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'braindump-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function git(cwd, ...args) {
  const identity = ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.com'];
  return execFileSync('git', [...identity, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });
}

/** A set-up repository that stands in for a checkout: each reviewed file holds its longest diff. */
export function checkoutFor({ repo, comments }) {
  const root = scratchFolder();
  const longestFirst = comments.toSorted((a, b) => b.diff_hunk.length - a.diff_hunk.length);
  const written = new Set();
  for (const { path, diff_hunk } of longestFirst) {
    if (written.has(path)) continue;
    written.add(path);
    mkdirSync(join(root, dirname(path)), { recursive: true });
    appendFileSync(join(root, path), `${diff_hunk.replace(/^-.*\n?/gm, '').replace(/^[+ ]/gm, '')}\n`);
  }
  rmSync(join(root, '.gitignore'), { force: true });
  git(root, 'init', '-q');
  git(root, 'remote', 'add', 'origin', `https://github.com/${repo}.git`);
  execFileSync(process.execPath, [PROGRAM, 'init', '--yes'], { cwd: root, stdio: 'pipe' });
  git(root, 'add', '-A');
  git(root, 'commit', '-qm', 'Start');
  return root;
}
