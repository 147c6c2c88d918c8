import { fullName } from '../../checkout/repo.js';
import { digest } from '../../text/digest.js';
import { count } from '../../text/plain-text.js';
import { withOldOpeners } from '../conversations.js';
import {
  addressOf,
  type DownloadOptions,
  type DownloadResult,
  type HistorySource,
  keepIfFrom,
  summarize,
  widenSince,
} from '../source.js';
import { HistoryDraft, readDownloadState } from '../store.js';
import { BEGINNING, toTime } from '../time.js';
import { fingerprintExport, readExport } from './read.js';

async function importExport(options: DownloadOptions): Promise<DownloadResult> {
  const { dir, progress, input = '' } = options;
  const repo = fullName(options.repo);
  const since = toTime(options.since ?? options.configSince) ?? BEGINNING;
  const stored = readDownloadState(dir);
  const fingerprint = await fingerprintExport(input);
  const imported = fingerprint && digest(fingerprint, since, repo);
  if (imported && stored?.imported === imported && stored.via !== 'github')
    return { comments: stored.comments, added: 0, updated: 0, requests: 0 };

  const history = await readExport(input, progress);
  const source = addressOf(options.repo, history.repo);
  if (source !== addressOf(options.repo)) progress.warn(`${input} holds reviews of ${history.repo}, not of ${repo}.`);
  const own = keepIfFrom(stored, source, progress);
  const comments = withOldOpeners(history.comments, since);
  const older = history.comments.length - comments.length;
  if (older > 0) progress.note(`Left out ${count(older, 'comment')} from before ${since.slice(0, 10)}.`);

  const draft = new HistoryDraft(dir, stored, source);
  draft.addComments(comments);
  for (const pull of history.pulls.values()) draft.addPull(pull);
  draft.save({
    repo,
    source,
    via: 'export',
    since: widenSince(own, since),
    complete: true,
    coverage: own?.coverage,
    imported,
  });
  return summarize(draft, 0);
}

export const exportSource: HistorySource = {
  download: importExport,
  // An export is read where there may be no network, or no wish to use it.
  openAccess: () => async () => undefined,
};
