import { fullName } from '../../checkout/repo.js';
import { UserError } from '../../errors.js';
import { isObject } from '../../text/json-shape.js';
import { readCache } from '../../workspace/read.js';
import { writeCache } from '../../workspace/write.js';
import type { AccessOptions } from '../source.js';
import type { GitHubClient } from './client.js';
import { findEndpoint } from './endpoint.js';
import { Refused } from './failures.js';

/** By host/owner/name/login. `canWrite` is absent where GitHub would not say. */
type AccessCache = Record<string, { canWrite?: boolean; askedAt: number } | undefined>;

const LOOKUPS_PER_RUN = 10;
const KEEP_MS = 30 * 24 * 60 * 60 * 1000;

async function connect(options: AccessOptions): Promise<GitHubClient | undefined> {
  const endpoint = await findEndpoint(options.repo.host, options.env);
  if (!endpoint.token) return undefined;
  const { GitHubClient } = await import('./client.js');
  return new GitHubClient({ ...options, endpoint, canWait: false });
}

async function askGitHub(client: GitHubClient, login: string): Promise<boolean | undefined> {
  try {
    const { body } = await client.get(`/collaborators/${encodeURIComponent(login)}/permission`);
    const permission = isObject(body) ? body.permission : undefined;
    return typeof permission === 'string' ? ['admin', 'maintain', 'write'].includes(permission) : undefined;
  } catch (error) {
    if (error instanceof Refused && [403, 404].includes(error.status)) return undefined;
    throw error;
  }
}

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
      // A failure is not cached, and would only repeat for the next login.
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
