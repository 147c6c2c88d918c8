import { UserError } from '../workspace/errors.js';
import type { Environment, Progress, Tracer } from '../workspace/observers.js';
import { readCache } from '../workspace/read.js';
import { fullName, type Repo } from '../workspace/repo.js';
import { writeCache } from '../workspace/write.js';
import type { GitHubClient } from './github/client.js';
import { findEndpoint } from './github/endpoint.js';
import { Refused } from './github/failures.js';
import { isRecord } from './records.js';

interface AccessOptions {
  repo: Repo;
  cacheFile: string;
  env: Environment;
  progress: Progress;
  tracer: Tracer;
}

/** By host/owner/name/login. `canWrite` is absent where GitHub would not say. */
type AccessCache = Record<string, { canWrite?: boolean; askedAt: number } | undefined>;

const LOOKUPS_PER_RUN = 10;
const KEEP_MS = 30 * 24 * 60 * 60 * 1000;

async function connect(options: AccessOptions): Promise<GitHubClient | undefined> {
  const endpoint = await findEndpoint(options.repo.host, options.env);
  if (!endpoint.token) return undefined;
  const { GitHubClient } = await import('./github/client.js');
  return new GitHubClient({ ...options, endpoint, canWait: false });
}

async function askGitHub(client: GitHubClient, login: string): Promise<boolean | undefined> {
  try {
    const { body } = await client.get(`/collaborators/${encodeURIComponent(login)}/permission`);
    const permission = isRecord(body) ? body.permission : undefined;
    return typeof permission === 'string' ? ['admin', 'maintain', 'write'].includes(permission) : undefined;
  } catch (error) {
    if (error instanceof Refused && [403, 404].includes(error.status)) return undefined;
    throw error;
  }
}

/** Tells whether a login may push to the repository; undefined when that cannot be learnt. */
export function createAccessLookup(options: AccessOptions): (login: string) => Promise<boolean | undefined> {
  const { cacheFile, progress, repo } = options;
  let cache: AccessCache | undefined;
  let connection: Promise<GitHubClient | undefined> | undefined;
  let lookupsLeft = LOOKUPS_PER_RUN;

  async function lookUp(login: string): Promise<boolean | undefined> {
    const key = `${repo.host}/${fullName(repo)}/${login}`.toLowerCase();
    cache ??= { ...readCache<AccessCache>(cacheFile) };
    const known = cache[key];
    if (lookupsLeft === 0 || (known && Date.now() - known.askedAt < KEEP_MS)) return known?.canWrite;
    try {
      connection ??= connect(options);
      const client = await connection;
      if (!client) return known?.canWrite;
      lookupsLeft--;
      cache[key] = { canWrite: await askGitHub(client, login), askedAt: Date.now() };
      writeCache(cacheFile, cache);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // A failure is no reply: it is not kept, and it would only repeat for the next login.
      lookupsLeft = 0;
      progress.note(`Going on without asking GitHub who has write access. ${error.message}`);
    }
    return cache[key]?.canWrite;
  }

  // One at a time, as GitHub asks, which also lets a second question about a login find the first one's answer.
  let queue: Promise<boolean | undefined> = Promise.resolve(undefined);
  return (login) => {
    queue = queue.then(() => lookUp(login));
    return queue;
  };
}
