import { cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { downloadHistory } from '../history/sources.js';
import { readDownloadState } from '../history/store.js';
import type { Mark } from '../rulebook/rule.js';
import { digest } from '../text/digest.js';
import { count } from '../text/plain-text.js';
import { stageDir, type Workspace } from '../workspace/workspace.js';
import { renamePatiently } from '../workspace/write.js';
import { isMinedFor } from './mark.js';
import type { Run, StageOutcome } from './run.js';

const ASIDE = 'download-aside-';

/** A download that must not touch the stored history yet goes into a folder named for what it was asked to fetch. */
function asideFolder({ repo, settings, lastingDataDir }: Run): string {
  return join(lastingDataDir, `${ASIDE}${digest(repo, settings.input, settings.since, settings.configSince)}`);
}

function clearAsideFolders({ dataDir }: Workspace): void {
  for (const name of readdirSync(dataDir)) if (name.startsWith(ASIDE)) rmSync(join(dataDir, name), { recursive: true });
}

/**
 * With `--fresh` the old comments go only once the new ones are all there. A first dry run also downloads aside, which
 * spares the real run the same requests.
 */
export async function download(run: Run, mark: Mark | undefined, isFresh: boolean): Promise<StageOutcome> {
  const { workspace, settings, dryRun } = run;
  const [home, aside] = [stageDir(workspace, 'download'), asideFolder(run)];
  const isFirst = !readDownloadState(home);
  const isAside = isFirst ? !settings.input && (dryRun || existsSync(aside)) : isFresh;
  let answeredSince: string | undefined;
  const { comments, added, updated, requests } = await downloadHistory({
    ...run,
    ...settings,
    dir: isAside ? aside : home,
    lastRunFile: workspace.lastRunFile,
    mined: isFirst && !isFresh && mark && isMinedFor(mark, settings) ? mark : undefined,
    async fallbackSince() {
      // A fresh clone starts where the committed rules did.
      if (mark) return mark.since;
      answeredSince = await run.askSince();
      return answeredSince;
    },
  });
  if (isAside && (isFirst || comments > 0)) {
    rmSync(home, { recursive: true, force: true });
    if (dryRun) cpSync(aside, home, { recursive: true });
    else renamePatiently(aside, home);
  }
  if (!dryRun) clearAsideFolders(workspace);
  // A start date typed during a dry run must not decide the real run, which asks again.
  else if (answeredSince) rmSync(aside, { recursive: true, force: true });

  const details = [
    count(added, 'new', 'new'),
    updated > 0 && `${updated} edited`,
    requests > 0 && count(requests, 'request'),
  ];
  return { summary: `${count(comments, 'comment')} (${details.filter(Boolean).join(', ')})` };
}
