import { OWNER_AND_NAME } from '../workspace/values.js';
import { git } from './git.js';
import type { Repo } from './repo.js';

const OTHER_FORGES = /(?:^|\.)(?:gitlab\.com|bitbucket\.org|codeberg\.org|dev\.azure\.com|sr\.ht)$/;

export async function parseRemoteUrl(url: string, fallbackHost: string): Promise<Repo | undefined> {
  const { default: gitUrlParse } = await import('git-url-parse');
  // The parser takes `alias:owner/name` for a local path unless it has a user.
  const address = /^[\w.-]{2,}:(?!\/\/)/.test(url) ? `git@${url}` : url;
  if (!address.includes(':')) return undefined;
  let parsed: ReturnType<typeof gitUrlParse>;
  try {
    parsed = gitUrlParse(address);
  } catch {
    return undefined;
  }
  const path = parsed.pathname.replace(/^\/+|(?:\.git)?\/*$/g, '');
  const resource = parsed.resource.toLowerCase();
  if (!resource || !OWNER_AND_NAME.test(path) || OTHER_FORGES.test(resource)) return undefined;

  const [owner = '', name = ''] = path.split('/');
  if (/^(?:ssh\.|www\.)?github\.com(?:-[\w-]+)?$/.test(resource)) return { host: 'github.com', owner, name };
  const isWeb = parsed.protocol.startsWith('http');
  const isSshAlias = !isWeb && !resource.includes('.');
  const host = isWeb && parsed.port ? `${resource}:${parsed.port}` : resource;
  return { host: isSshAlias ? fallbackHost : host, owner, name };
}

/** The GitHub repository behind a remote, if it has one. */
export async function readRemote(root: string, remote: string, fallbackHost: string): Promise<Repo | undefined> {
  const written = (await git(root, ['config', '--get', `remote.${remote}.url`])).trim();
  if (!written) return undefined;
  // `insteadOf` may expand a shorthand into a GitHub address, or redirect a GitHub address to a mirror.
  const asWritten = await parseRemoteUrl(written, fallbackHost);
  if (asWritten) return asWritten;
  return parseRemoteUrl((await git(root, ['remote', 'get-url', remote])).trim(), fallbackHost);
}
