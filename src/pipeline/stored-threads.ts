import { UserError } from '../errors.js';
import { markAsBots, type Speakers } from '../history/speakers.js';
import { type DownloadState, loadHistory, readDownloadState } from '../history/store.js';
import { buildThreads } from '../history/threads.js';
import type { History, Thread } from '../history/types.js';
import { digest } from '../text/digest.js';
import { stageDir, type Workspace } from '../workspace/workspace.js';

export function requireDownload(workspace: Workspace): DownloadState {
  const state = readDownloadState(stageDir(workspace, 'download'));
  if (!state)
    throw new UserError('No review comments are stored yet. Run `braindump download` first, or `braindump run`.');
  return state;
}

// Extract and synthesize need the same threads, and building them is a fair part of a run.
let latest: { key: string; history: History; threads: Thread[] } | undefined;

export function loadThreads(
  workspace: Workspace,
  { authors, excludeAuthors }: Speakers,
): { history: History; threads: Thread[] } {
  const key = digest(workspace.dataDir, requireDownload(workspace).digest, authors, excludeAuthors);
  if (latest?.key !== key) {
    const history = markAsBots(loadHistory(stageDir(workspace, 'download')), excludeAuthors);
    latest = { key, history, threads: buildThreads(history, authors) };
  }
  return latest;
}
