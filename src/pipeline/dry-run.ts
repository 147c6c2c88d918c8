import { cpSync, existsSync, mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Workspace } from '../workspace/workspace.js';

/** What no stage of a dry run reads. */
const NOT_COPIED = /^(?:traces|lock|requests|download-aside-.*|report\.html)$/;

/** The workspace with a throwaway copy of its data folder, so that a dry run leaves nothing for a later command to act on. */
export function copyForDryRun(workspace: Workspace): Workspace {
  const dataDir = mkdtempSync(join(tmpdir(), 'braindump-'));
  const lastRunFile = join(dataDir, 'last_run.json');
  for (const name of existsSync(workspace.dataDir) ? readdirSync(workspace.dataDir) : []) {
    if (!NOT_COPIED.test(name)) cpSync(join(workspace.dataDir, name), join(dataDir, name), { recursive: true });
  }
  if (existsSync(workspace.lastRunFile)) cpSync(workspace.lastRunFile, lastRunFile);
  return { ...workspace, dataDir, lastRunFile };
}
