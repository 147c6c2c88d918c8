import type { Environment } from '../../environment.js';
import { UserError } from '../../errors.js';

export interface Endpoint {
  /** Without a trailing slash. */
  apiUrl: string;
  /** `source` is where it was found, for messages. */
  token?: { value: string; source: string };
  /** How to supply a token for this host, as a clause. */
  howToSignIn: string;
}

const CLOUD_VARIABLES = ['GH_TOKEN', 'GITHUB_TOKEN'];
const SERVER_VARIABLES = ['GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];

function isCloud(host: string): boolean {
  return host === 'github.com' || host.endsWith('.ghe.com');
}

function parseApiUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new UserError('GITHUB_API_URL must be a plain address such as https://api.github.com. Correct or unset it.');
  }
  return url.origin + url.pathname.replace(/\/$/, '');
}

async function askGh(host: string, env: Environment): Promise<Endpoint['token']> {
  const { execa } = await import('execa');
  const options = { env, extendEnv: false, reject: false, stdin: 'ignore', timeout: 15_000 } as const;
  const { failed, stdout } = await execa('gh', ['auth', 'token', '--hostname', host], options);
  return failed || !stdout.trim() ? undefined : { value: stdout.trim(), source: 'the login of `gh`' };
}

/** The API of `host` and the token that belongs to it, in the order that `gh` looks. */
export async function findEndpoint(host: string, env: Environment): Promise<Endpoint> {
  const usualUrl = isCloud(host) ? `https://api.${host}` : `https://${host}/api/v3`;
  const override = env.GITHUB_API_URL?.trim();
  const apiUrl = override ? parseApiUrl(override) : usualUrl;
  const isHostsOwn = apiUrl === usualUrl;
  const isRunnersHost = env.GITHUB_SERVER_URL?.replace(/\/$/, '') === `https://${host}`;
  const variables = [
    ...(isHostsOwn && !isCloud(host) ? SERVER_VARIABLES : []),
    ...(override || isCloud(host) || isRunnersHost ? CLOUD_VARIABLES : []),
  ];
  const source = variables.find((name) => env[name]?.trim());
  const inEnvironment = source ? { value: String(env[source]).trim(), source } : undefined;
  const token = inEnvironment ?? (isHostsOwn ? await askGh(host, env) : undefined);
  // fetch would refuse such a header too, but would quote it in its error.
  if (token && /[^!-~]/.test(token.value)) {
    throw new UserError(`The token in ${token.source} holds a space or a special character. Copy it again.`);
  }
  const login = isHostsOwn ? ` or run \`gh auth login --hostname ${host}\`` : '';
  return { apiUrl, token, howToSignIn: `set ${variables[0]}${login}` };
}
