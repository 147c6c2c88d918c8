import { UserError } from '../../errors.js';
import { daysBefore } from '../time.js';
import type { Comment, Pull } from '../types.js';
import type { RefillTask } from './coverage.js';
import type { Sync } from './sync.js';

/** Leaves most of the 1,000 requests an hour that Actions has to the repository's other workflows. */
const MOST_REQUESTS = 300;
const STEPS_IN_DAYS = [90, 365, 730, 1460];

/**
 * Fetches again what was mined before the stored history was lost, so that a new comment can be counted together with
 * old ones. The rules do not depend on it, so it goes back step by step and ends where GitHub fails or it gets costly.
 */
export async function refill(sync: Sync, task: RefillTask): Promise<void> {
  const { client, coverage, draft, lists, progress } = sync;
  const lastRequest = client.requests + MOST_REQUESTS;
  let pullsRead = 0;

  /** Stores a period only when it is whole, so that the history has no hole. */
  async function reachBack(since: string): Promise<boolean> {
    const [comments, pulls]: [Comment[], Pull[]] = [[], []];
    for await (const page of lists.readComments('/pulls/comments', since)) {
      comments.push(...page.comments);
      if (page.from > coverage.since) break;
      if (client.requests >= lastRequest) return false;
    }
    for await (const { pull, offset } of lists.readPulls(since, pullsRead)) {
      if (client.requests >= lastRequest) return false;
      pulls.push(pull);
      pullsRead = offset;
    }
    draft.addComments(comments);
    for (const pull of pulls) draft.addPull(pull);
    coverage.since = since;
    sync.checkpoint();
    return true;
  }

  progress.update('Downloading the reviews that were mined before');
  const steps = STEPS_IN_DAYS.map((days) => daysBefore(coverage.since, days)).filter((time) => time > task.from);
  try {
    for (const since of [...steps, task.from]) if (since < coverage.since && !(await reachBack(since))) break;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  if (coverage.since > task.from) {
    progress.note(
      `The reviews up to ${coverage.since.slice(0, 10)} were mined before, and are not downloaded again. --fresh reads them all.`,
    );
  }
}
