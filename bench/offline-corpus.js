import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('..', import.meta.url));
export const SHARED = process.env.BRAINDUMP_SHARED ?? join(PROJECT, '..', 'shared');

/** Every third small history is held out from training. */
export function listHistories() {
  const corpus = join(SHARED, 'corpus');
  const foldersIn = (parent) =>
    readdirSync(parent)
      .sort()
      .map((name) => join(parent, name));
  const describe = (folder, size, heldOut) => ({
    folder,
    size,
    heldOut,
    labelled: existsSync(join(folder, 'conventions.json')),
  });
  return [
    ...foldersIn(corpus)
      .filter((folder) => existsSync(join(folder, 'repo.json')))
      .map((folder) => describe(folder, 'large', false)),
    ...foldersIn(join(corpus, 'threads')).map((folder, index) => describe(folder, 'small', index % 3 === 2)),
  ];
}

export function repoOf(folder) {
  return JSON.parse(readFileSync(join(folder, 'repo.json'), 'utf8')).full_name;
}

/** Runs the built program on a history with default settings and no checkout, and returns its provenance. */
export function mine(folder) {
  const repo = repoOf(folder);
  const cwd = mkdtempSync(join(tmpdir(), 'braindump-bench-'));
  try {
    const args = [join(PROJECT, 'bin', 'braindump.js'), 'run', '--model', 'offline', '--repo', repo, '--input', folder];
    execFileSync(process.execPath, args, { cwd, stdio: 'pipe' });
    const file = join(cwd, 'data', repo, 'provenance.json');
    return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : { rules: {} };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
