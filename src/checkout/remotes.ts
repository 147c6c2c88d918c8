import { type Environment, findExecutable } from '../environment.js';
import { OWNER_AND_NAME } from '../workspace/values.js';
import { git } from './git.js';
import type { Repo } from './repo.js';

const OTHER_FORGES = /(?:^|\.)(?:gitlab\.com|bitbucket\.org|codeberg\.org|dev\.azure\.com|sr\.ht)$/;

const GITHUB_COM = /^(?:ssh\.|www\.)?github\.com$/;
/** The names that people give github.com for a second account, such as `github.com-jane` and `github.com.work`. */
const GITHUB_ALIAS = /^github\.com[.-][\w-]+$/;
const DOMAIN_NAME = /\.[a-z][a-z\d-]*$/;

/** The host that the user's SSH config gives this name, if it gives another. `ssh -G` connects to nothing. */
async function askSsh(name: string, env: Environment): Promise<string | undefined> {
  const ssh = /^\w[\w.-]*$/.test(name) && findExecutable('ssh', env);
  if (!ssh) return undefined;
  const { execa } = await import('execa');
  const options = { env, extendEnv: false, reject: false, stdin: 'ignore', timeout: 5000 } as const;
  const { stdout = '' } = await execa(ssh, ['-G', name], options);
  const host = /^hostname (\S+)/m.exec(stdout)?.[1]?.toLowerCase();
  return host !== name && DOMAIN_NAME.test(host ?? '') ? host : undefined;
}

/** The web host behind the name in an SSH remote, which may be an alias from the user's SSH config. */
async function resolveSshHost(name: string, fallbackHost: string, env: Environment): Promise<string> {
  if (GITHUB_COM.test(name)) return name;
  const host = await askSsh(name, env);
  if (host && (GITHUB_COM.test(host) || OTHER_FORGES.test(host))) return host;
  // A host that the user named in GH_HOST is a better guess than the one that takes its SSH traffic.
  if (!name.includes('.')) return fallbackHost === 'github.com' ? (host ?? fallbackHost) : fallbackHost;
  if (!host) return GITHUB_ALIAS.test(name) ? 'github.com' : name;
  // `code.example.com` may be sent to `git-ssh.example.com`, and is no alias then: the API is still at the first.
  const domainOf = (text: string): string => text.split('.').slice(-2).join('.');
  return domainOf(name) === domainOf(host) && !name.endsWith(`.${host}`) ? name : host;
}

export async function parseRemoteUrl(
  url: string,
  fallbackHost: string,
  env: Environment = {},
): Promise<Repo | undefined> {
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
  if (!resource || !OWNER_AND_NAME.test(path)) return undefined;

  const [owner = '', name = ''] = path.split('/');
  const isWeb = parsed.protocol.startsWith('http');
  const host = isWeb ? resource : await resolveSshHost(resource, fallbackHost, env);
  if (OTHER_FORGES.test(host)) return undefined;
  if (GITHUB_COM.test(host)) return { host: 'github.com', owner, name };
  return { host: isWeb && parsed.port ? `${host}:${parsed.port}` : host, owner, name };
}

/** The GitHub repository behind a remote, if it has one. */
export async function readRemote(
  root: string,
  remote: string,
  fallbackHost: string,
  env: Environment,
): Promise<Repo | undefined> {
  const written = (await git(root, ['config', '--get', `remote.${remote}.url`])).trim();
  if (!written) return undefined;
  // `insteadOf` may expand a shorthand into a GitHub address, or redirect a GitHub address to a mirror.
  const asWritten = await parseRemoteUrl(written, fallbackHost, env);
  if (asWritten) return asWritten;
  return parseRemoteUrl((await git(root, ['remote', 'get-url', remote])).trim(), fallbackHost, env);
}
