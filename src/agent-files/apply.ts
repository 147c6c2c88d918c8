import { accessSync, constants, existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readBytes, readCache, readCacheLines } from '../workspace/read.js';
import { stageDir, type Workspace } from '../workspace/workspace.js';
import { appendCacheLines, temporaryPathFor, writeAtomic, writeCache } from '../workspace/write.js';
import { decodeFile, encodeFile, type FileEncoding } from './encoding.js';
import { FileProblem } from './fence.js';
import { statOf } from './resolve-path.js';

/** Undefined text means that the file does not exist. */
export interface FileChange {
  /** Relative to the workspace's root. */
  path: string;
  before?: string;
  after?: string;
  encoding?: FileEncoding;
}

function journalOf(workspace: Workspace): { plan: string; done: string } {
  const folder = stageDir(workspace, 'generate');
  return { plan: join(folder, 'pending.json'), done: join(folder, 'pending-done.jsonl') };
}

function closeJournal(workspace: Workspace): void {
  for (const path of Object.values(journalOf(workspace))) rmSync(path, { force: true });
}

function put(root: string, { path, encoding }: FileChange, text: string | undefined): void {
  const file = join(root, path);
  if (text !== undefined) {
    writeAtomic(file, encodeFile(text, encoding));
    return;
  }
  rmSync(file, { force: true });
  // Git knows no empty folders, so one that held only our file goes with it.
  for (
    let folder = dirname(file);
    folder.length > root.length && existsSync(folder) && readdirSync(folder).length === 0;
    folder = dirname(folder)
  ) {
    rmdirSync(folder);
  }
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return !existsSync(path);
  }
}

export function assertWritable(root: string, changes: readonly FileChange[]): void {
  for (const { path } of changes) {
    // Replacing a file by rename would succeed in spite of its mode, and so would anything that root does.
    const mode = statOf(root, path)?.mode ?? 0o200;
    if (!(mode & 0o222) || !isWritable(join(root, path))) {
      throw new FileProblem(path, 1, 'the file is read-only', 'Make it writable, then run again.');
    }
    const folder = statOf(root, `${dirname(path)}/.`) ?? statOf(root, dirname(path));
    if ((folder && !folder.isDirectory()) || !isWritable(join(root, dirname(path)))) {
      throw new FileProblem(
        path,
        1,
        `${dirname(path)} is not a folder that can be written to`,
        'Make it one, then run again.',
      );
    }
  }
}

/**
 * Writes the files as one step. Were a run to die between an agent file and the provenance, the next would take the
 * difference for a person's edit, so the plan is stored first and `finishInterruptedWrite` completes it.
 */
export function applyChanges(workspace: Workspace, changes: readonly FileChange[]): void {
  if (changes.length === 0) return;
  const journal = journalOf(workspace);
  closeJournal(workspace);
  writeCache(journal.plan, changes);
  for (const change of changes) {
    put(workspace.root, change, change.after);
    appendCacheLines(journal.done, [{ path: change.path }]);
  }
  closeJournal(workspace);
}

export function hasInterruptedWrite(workspace: Workspace): boolean {
  return existsSync(journalOf(workspace).plan);
}

/** Completes the write, or undoes it if a file that it had not reached has changed since. */
export function finishInterruptedWrite(workspace: Workspace): void {
  const { root } = workspace;
  const journal = journalOf(workspace);
  const changes = readCache<FileChange[]>(journal.plan);
  if (!Array.isArray(changes)) return;
  const recorded = new Set(readCacheLines<{ path: string }>(journal.done).map(({ path }) => path));
  function textOf({ path, encoding }: FileChange): string | undefined {
    const bytes = readBytes(join(root, path), path);
    return bytes && decodeFile(bytes, encoding);
  }
  const written = changes.filter((change) => textOf(change) === change.after);
  const waiting = changes.filter((change) => textOf(change) === change.before);
  const edited = changes.filter((change) => !written.includes(change) && !waiting.includes(change));

  for (const { path } of changes) rmSync(temporaryPathFor(join(root, path)), { force: true });
  // Once the last file is there, the write was whole.
  if (!written.includes(changes.at(-1) as FileChange)) {
    const canFinish = written.length + edited.length > 0 && edited.every(({ path }) => recorded.has(path));
    for (const change of canFinish ? waiting : written) put(root, change, canFinish ? change.after : change.before);
  }
  closeJournal(workspace);
}
