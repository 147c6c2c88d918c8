import { UserError } from '../../errors.js';
import { count } from '../../text/plain-text.js';
import type { Progress } from '../../trace/observers.js';
import { withOldOpeners } from '../conversations.js';
import { LIMITS } from '../limits.js';
import { toPull } from '../records.js';
import type { HistoryDraft } from '../store.js';
import { BEGINNING, daysBefore } from '../time.js';
import type { Comment } from '../types.js';
import type { GitHubClient } from './client.js';
import { type CommentsTask, type Coverage, nextTask, type PullsTask } from './coverage.js';
import { Overloaded, Refused } from './failures.js';
import { ListReader } from './lists.js';
import { refill } from './refill.js';

export interface Sync {
  client: GitHubClient;
  lists: ListReader;
  draft: HistoryDraft;
  coverage: Coverage;
  progress: Progress;
  /** Called whenever `draft` and `coverage` agree and could be saved. */
  checkpoint: () => void;
}

/** How far back to try a list that fails for an older `since`. */
const RECENT_DAYS = [730, 365, 180, 90, 30, 7];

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

function isListFailure(error: unknown): boolean {
  return error instanceof Overloaded || (error instanceof Refused && error.status === 422);
}

/** In a large repository the list of all comments fails for an old `since`, and works for a recent one. */
async function findListableStart({ client }: Sync, { from, until }: CommentsTask): Promise<string | undefined> {
  const starts = RECENT_DAYS.map((days) => daysBefore(client.clock ?? from, days));
  for (const since of starts.filter((start) => start > from && (!until || start < until))) {
    try {
      await client.get('/pulls/comments', { sort: 'updated', direction: 'asc', since, per_page: '10' }, 2);
      return since;
    } catch (error) {
      if (!isListFailure(error)) throw error;
    }
  }
  return undefined;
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
    if (!isListFailure(error)) throw error;
    // When this fails too, GitHub is down, and the next run should try the quick way again.
    await sync.client.get('/pulls', { per_page: '1' });
    const start = await findListableStart(sync, task);
    const period = start ? ` from before ${start.slice(0, 10)}` : '';
    sync.progress.warn(
      `GitHub fails to list the repository's comments${period}. Going through its pull requests one by one.`,
    );
    const { pending } = sync.coverage;
    if (start) pending.push({ ...task, from: start });
    const [listedFrom, startedAt] = [start ?? task.until, sync.client.clock];
    pending.push({ list: 'pulls', from: task.from, offset: 0, withComments: true, listedFrom, startedAt });
  }
}

async function runPullsTask(sync: Sync, task: PullsTask): Promise<void> {
  for await (const { pull, offset } of sync.lists.readPulls(task.from, task.offset)) {
    sync.draft.addPull(pull);
    if (task.withComments && (!task.listedFrom || pull.createdAt < task.listedFrom)) {
      sync.draft.addComments((await unlessAbsent(readPullComments(sync, pull.number, sync.coverage.since))) ?? []);
    }
    task.offset = offset;
    if (task.withComments || offset % 50 === 0) advance(sync);
  }
  if (task.startedAt) sync.coverage.pending.push({ ...task, from: task.startedAt, offset: 0, startedAt: undefined });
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

/** Where a lost history was not all fetched again, a reply may belong to a thread that was mined, and may withdraw it. */
async function fetchMinedThreads(sync: Sync): Promise<void> {
  const { coverage, draft } = sync;
  const { minedSince } = coverage;
  if (!minedSince || minedSince >= coverage.since) return;
  const lacksOpener = ({ replyTo, pr }: Comment): boolean =>
    replyTo !== undefined && !draft.comments.has(replyTo) && !coverage.recheckedPulls.includes(pr);
  for (const number of findPullsOf(sync, lacksOpener)) {
    draft.addComments((await unlessAbsent(readPullComments(sync, number, minedSince))) ?? []);
    coverage.recheckedPulls.push(number);
    advance(sync);
  }
}

/** Before 2017 a reply did not say that it was one. Only the comments from before `since` can tell. */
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
  for (let task = nextTask(sync.coverage); task; task = nextTask(sync.coverage)) {
    if (task.list === 'comments') await runCommentsTask(sync, task);
    else if (task.list === 'pulls') await runPullsTask(sync, task);
    else await refill(sync, task);
    pending.splice(pending.indexOf(task), 1);
  }
  await fetchMinedThreads(sync);
  await fetchMissingPulls(sync);
  await fetchOldOpeners(sync);
  const { skipped } = sync.lists;
  const [first] = skipped;
  if (first) sync.progress.warn(`Skipped ${count(skipped.size, 'unusable record')}, such as ${first[0]}: ${first[1]}.`);
}
