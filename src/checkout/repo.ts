import type { Environment } from '../environment.js';
import { UserError } from '../errors.js';
import { OWNER_AND_NAME } from '../workspace/values.js';

/** Whose reviews to read. */
export interface Repo {
  /** `github.com`, or an Enterprise host. */
  host: string;
  owner: string;
  name: string;
}

export function fullName(repo: Repo): string {
  return `${repo.owner}/${repo.name}`;
}

export function defaultHost(env: Environment): string {
  return env.GH_HOST || env.GITHUB_SERVER_URL?.replace(/^https?:\/\/|\/$/g, '') || 'github.com';
}

/** Reads `owner/name`, `host/owner/name` or a repository's web address. `source` says where the text came from. */
export function parseRepo(text: string, source: string, host: string): Repo {
  const parts = text
    .trim()
    .replace(/^https?:\/\/(?:[^/]*@)?/, '')
    .replace(/(?:\.git)?\/?$/, '')
    .split('/');
  const namedHost = parts.length === 3 && /^\w[\w-]*\.[\w.:-]+$/.test(parts[0] ?? '') ? parts.shift() : undefined;
  const [owner = '', name = ''] = parts;
  if (!OWNER_AND_NAME.test(parts.join('/'))) {
    const shown = text.replace(/\/\/[^/]*@/, '//');
    throw new UserError(`${source}: "${shown}" is not a repository. Give it as owner/name.`);
  }
  return { host: namedHost ?? host, owner, name };
}
