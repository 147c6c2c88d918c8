import { errorCode, errorMessage, UserError } from '../../errors.js';
import { isObject } from '../../text/json-shape.js';
import { stripInvisible } from '../../text/plain-text.js';
import type { Endpoint } from './endpoint.js';

export interface Reply {
  status: number;
  headers: Record<string, string | undefined>;
  body: unknown;
}

/** GitHub failed, timed out or broke off. A smaller request may succeed. */
export class Overloaded extends UserError {}

/** GitHub understood the request and will not answer it. */
export class Refused extends UserError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const SECONDARY_LIMIT_SECONDS = 60;
const BROKEN_OFF = /^(?:ECONNRESET|EPIPE|UND_ERR_(?:SOCKET|HEADERS_TIMEOUT|BODY_TIMEOUT|RES_CONTENT_LENGTH_MISMATCH))$/;

function messageOf({ body }: Reply): string {
  const message = isObject(body) && typeof body.message === 'string' ? body.message : '';
  return stripInvisible(message.slice(0, 200)).replaceAll('\n', ' ');
}

export function isQuotaSpent(reply: Reply): boolean {
  return reply.headers['x-ratelimit-remaining'] === '0';
}

/** How long a rate limit asks us to wait; undefined when the reply is no rate limit. */
export function secondsToWait(reply: Reply, earlierWaits: number): number | undefined {
  const { status, headers } = reply;
  if (status !== 403 && status !== 429) return undefined;
  // The reset time is on GitHub's clock, which ours may not match.
  const now = (Date.parse(headers.date ?? '') || Date.now()) / 1000;
  const retryAfter = headers['retry-after'] ?? '';
  const named = /^\d+$/.test(retryAfter) ? Number(retryAfter) : Date.parse(retryAfter) / 1000 - now;
  if (Number.isFinite(named)) return Math.max(0, named);
  const reset = Number(headers['x-ratelimit-reset']);
  if (isQuotaSpent(reply) && reset) return Math.max(0, reset - now) + 1;
  const isLimit = status === 429 || isQuotaSpent(reply) || /rate limit|secondary rate/i.test(messageOf(reply));
  return isLimit ? SECONDARY_LIMIT_SECONDS * 2 ** earlierWaits : undefined;
}

function adviseOnRefusal(reply: Reply, repo: string, { token, howToSignIn }: Endpoint): string {
  const sso = reply.headers['x-github-sso'];
  if (sso) {
    const url = /url=(https:\/\/[!-~]+)/.exec(sso)?.[1];
    return `${repo} is behind single sign-on (SSO). Authorise the token ${url ? `at ${url}` : 'for its organisation'} and run again.`;
  }
  if (reply.status === 401) {
    return token
      ? `GitHub rejected the token from ${token.source} (401): it is wrong or has expired. To replace it, ${howToSignIn}.`
      : `GitHub wants a token for ${repo} (401): ${howToSignIn}.`;
  }
  if (reply.status === 404) {
    const remedy = token ? `give the token from ${token.source} access to it` : howToSignIn;
    return `GitHub shows no repository ${repo} (404). Check the name; if it is private, ${remedy}.`;
  }
  const answer = `GitHub refused to show the reviews of ${repo} (${`${reply.status} ${messageOf(reply)}`.trim()}).`;
  if (reply.status !== 403) return `${answer} Check the repository's name and GITHUB_API_URL.`;
  return token
    ? `${answer} The token from ${token.source} needs read access to pull requests; in Actions, \`pull-requests: read\`.`
    : `${answer} Try with a token: ${howToSignIn}.`;
}

export function explainStatus(reply: Reply, repo: string, endpoint: Endpoint): UserError {
  if (reply.status < 500 && reply.status !== 408) {
    return new Refused(reply.status, adviseOnRefusal(reply, repo, endpoint));
  }
  return new Overloaded(`GitHub keeps failing with status ${reply.status}. Run again later.`);
}

function rootCause(error: unknown): unknown {
  return error instanceof Error && error.cause instanceof Error ? rootCause(error.cause) : error;
}

/** For a request that got no whole reply. */
export function explainNetworkError(error: unknown, { apiUrl }: Endpoint): UserError {
  const { host } = new URL(apiUrl);
  const cause = rootCause(error);
  const code = String(errorCode(cause) ?? '');
  if (cause instanceof SyntaxError) {
    return new Overloaded(
      `${host} keeps answering with something other than JSON. Check GITHUB_API_URL and any proxy.`,
    );
  }
  if (BROKEN_OFF.test(code) || (cause as Error).name === 'TimeoutError') {
    return new Overloaded(`The connection to ${host} keeps breaking off. Check the network and run again.`);
  }
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return new UserError(
      `The certificate of ${host} is not trusted (${code}). Set NODE_EXTRA_CA_CERTS to your organisation's certificate file.`,
    );
  }
  return new UserError(
    `Cannot reach ${host} (${errorMessage(cause) || code}). Check the network and HTTPS_PROXY, or read an export with --input.`,
  );
}
