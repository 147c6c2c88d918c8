import { UserError } from '../../errors.js';
import { count } from '../../text/plain-text.js';
import type { Progress } from '../../trace/observers.js';
import { withOldOpeners } from '../conversations.js';
import { LIMITS } from '../limits.js';
import { toPull } from '../records.js';
import type { HistoryDraft } from '../store.js';
import { BEGINNING } from '../time.js';
import type { Comment } from '../types.js';
import type { GitHubClient } from './client.js';
import type { CommentsTask, Coverage, PullsTask } from './coverage.js';
import { Overloaded, Refused } from './failures.js';
import { ListReader } from './lists.js';

interface Sync {
  client: GitHubClient;
  lists: ListReader;
  draft: HistoryDraft;
  coverage: Coverage;
  progress: Progress;
  /** Called whenever `draft` and `coverage` agree and could be saved. */
  checkpoint: () => void;
}

function advance({ draft, progress, checkpoint }: Sync): void {
  const { comments, pulls } = draft;
  if (comments.size + pulls.size > LIMITS.records) {
    const limit = count(LIMITS.records, 'comment and pull request', 'comments and pull requests');
    throw new UserError(`The history has more than ${limit}. Run again with --fresh and a later --since.`);
  }
  progress.update(`Downloading: ${count(comments.size, 'comment')}, ${count(pulls.size, 'pull request')}`);
  checkpoint();
}

async function unlessAbsent<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof Refused && [404, 410].includes(error.status)) return undefined;
    throw error;
  });
}

async function readPullComments({ lists }: Sync, number: number, from: string): Promise<Comment[]> {
  const comments: Comment[] = [];
  for await (const page of lists.readComments(`/pulls/${number}/comments`, from)) comments.push(...page.comments);
  return comments;
}

async function runCommentsTask(sync: Sync, task: CommentsTask): Promise<void> {
  try {
    for await (const page of sync.lists.readComments('/pulls/comments', task.from)) {
      sync.draft.addComments(page.comments);
      task.from = page.from;
      advance(sync);
      if (task.until && task.from > task.until) return;
    }
  } catch (error) {
    if (!(error instanceof Overloaded || (error instanceof Refused && error.status === 422))) throw error;
    // When this fails too, GitHub is down, and the next run should try the quick way again.
    await sync.client.get('/pulls', { per_page: '1' });
    sync.progress.warn("GitHub fails to list the repository's comments. Going through its pull requests one by one.");
    const startedAt = sync.client.clock;
    sync.coverage.pending.push({ list: 'pulls', from: task.from, offset: 0, withComments: true, startedAt });
  }
}

async function runPullsTask(sync: Sync, task: PullsTask): Promise<void> {
  for await (const { pull, offset } of sync.lists.readPulls(task.from, task.offset)) {
    sync.draft.addPull(pull);
    if (task.withComments) {
      sync.draft.addComments((await unlessAbsent(readPullComments(sync, pull.number, sync.coverage.since))) ?? []);
    }
    task.offset = offset;
    if (task.withComments || offset % 50 === 0) advance(sync);
  }
  if (task.startedAt)
    sync.coverage.pending.push({ list: 'pulls', from: task.startedAt, offset: 0, withComments: true });
}

function findPullsOf({ draft, coverage }: Sync, isWanted: (comment: Comment) => boolean): Set<number> {
  const covered = [...draft.comments.values()].filter((comment) => comment.updatedAt >= coverage.since);
  return new Set(covered.filter(isWanted).map((comment) => comment.pr));
}

/** The list misses a pull request that moved during the walk, or whose only news is an edited comment. */
async function fetchMissingPulls(sync: Sync): Promise<void> {
  const { client, coverage, draft, lists } = sync;
  for (const number of findPullsOf(sync, ({ pr }) => !draft.pulls.has(pr) && !coverage.absentPulls.includes(pr))) {
    const reply = await unlessAbsent(client.get(`/pulls/${number}`));
    const pull = reply && lists.convert(reply.body, toPull);
    if (pull) draft.addPull(pull);
    else coverage.absentPulls.push(number);
    advance(sync);
  }
}

/** An old-style reply does not say that it is one. Only the comments from before `since` can tell. */
async function fetchOldOpeners(sync: Sync): Promise<void> {
  const { coverage, draft } = sync;
  const mayBeReply = ({ anchor, pr }: Comment): boolean =>
    anchor !== undefined &&
    (draft.pulls.get(pr)?.createdAt ?? coverage.since) < coverage.since &&
    !coverage.recheckedPulls.includes(pr);
  for (const number of findPullsOf(sync, mayBeReply)) {
    const comments = (await unlessAbsent(readPullComments(sync, number, BEGINNING))) ?? [];
    draft.addComments(withOldOpeners(comments, coverage.since));
    coverage.recheckedPulls.push(number);
    advance(sync);
  }
}

/** Does the work that `coverage` has pending, and strikes it off as it goes. */
export async function syncHistory(options: Omit<Sync, 'lists'>): Promise<void> {
  const sync = { ...options, lists: new ListReader(options.client) };
  const { pending } = sync.coverage;
  for (let task = pending[0]; task; task = pending[0]) {
    await (task.list === 'comments' ? runCommentsTask(sync, task) : runPullsTask(sync, task));
    pending.shift();
  }
  await fetchMissingPulls(sync);
  await fetchOldOpeners(sync);
  const { skipped } = sync.lists;
  const [first] = skipped;
  if (first) sync.progress.warn(`Skipped ${count(skipped.size, 'unusable record')}, such as ${first[0]}: ${first[1]}.`);
}
