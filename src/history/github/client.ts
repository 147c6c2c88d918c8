import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { Octokit } from '@octokit/core';
import { fullName, type Repo } from '../../checkout/repo.js';
import { UserError } from '../../errors.js';
import { describeWait } from '../../text/plain-text.js';
import type { Progress, Span, Tracer } from '../../trace/observers.js';
import { toGitHubTime } from '../time.js';
import type { Endpoint } from './endpoint.js';
import {
  explainNetworkError,
  explainStatus,
  isQuotaSpent,
  Overloaded,
  Refused,
  type Reply,
  secondsToWait,
} from './failures.js';

export type Sleep = (milliseconds: number) => Promise<unknown>;

interface ClientOptions {
  repo: Repo;
  endpoint: Endpoint;
  progress: Progress;
  tracer: Tracer;
  /** Whether someone is there to sit out a long wait for the rate limit, or to stop it. */
  canWait: boolean;
  /** Nobody watches a job in Actions, but its next run is days away, so it waits too, up to a limit. */
  isInActions?: boolean;
  sleep?: Sleep;
}

const TIMEOUT_MS = 60_000;
const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 1600;
const ATTEMPTS = 9;
const MAX_REDIRECTS = 5;
const MAX_RATE_LIMIT_WAITS = 8;
const UNATTENDED_WAIT_SECONDS = 120;
/** In all. GitHub ends a job after six hours, and the model needs time too. */
const ACTIONS_WAIT_HOURS = 3;
const NETWORK_ATTEMPTS = 3;
const REDIRECTS = [301, 302, 307, 308];

/** Reads one repository, one request at a time. No request leaves the endpoint's origin. */
export class GitHubClient {
  requests = 0;
  /** GitHub's time at its first good reply. */
  clock: string | undefined;
  wasRedirected = false;
  private secondsWaited = 0;
  private repoUrl: string;
  private readonly octokit = new Octokit({ userAgent: 'braindump' });
  private readonly sleep: Sleep;

  constructor(private readonly options: ClientOptions) {
    const { endpoint, repo } = options;
    this.repoUrl = `${endpoint.apiUrl}/repos/${encodeURIComponent(repo.owner)}/${encodeURIComponent(repo.name)}`;
    this.sleep = options.sleep ?? setTimeout;
  }

  /** `path` is below the repository, such as `/pulls`. Throws `Overloaded` after `attempts` server failures. */
  get(path: string, query: Record<string, string> = {}, attempts: number = ATTEMPTS): Promise<Reply> {
    const search = String(new URLSearchParams(query));
    const { hostname, pathname } = new URL(this.repoUrl + path);
    const attributes = {
      'http.request.method': 'GET',
      'server.address': hostname,
      'url.path': pathname,
      'url.query': search || undefined,
    };
    const route = path.replace(/\/\d+/, '/{number}').replace(/[^/]+(?=\/permission$)/, '{login}');
    return this.options.tracer.span(`GET ${route || '/'}`, attributes, (span) =>
      this.sendUntilAnswered(path, search && `?${search}`, attempts, span),
    );
  }

  private async sendUntilAnswered(path: string, search: string, attempts: number, span: Span): Promise<Reply> {
    const { endpoint, repo } = this.options;
    const tally = { failures: 0, waits: 0, redirects: 0 };
    for (let resends = 0; ; resends++) {
      if (resends > 0) span.set({ 'http.request.resend_count': resends });
      const reply = await this.send(this.repoUrl + path + search);
      if (!(reply instanceof Error)) {
        span.set({ 'http.response.status_code': reply.status });
        if (reply.status === 200) {
          const date = Date.parse(reply.headers.date ?? '');
          if (date) this.clock ??= toGitHubTime(date);
          return reply;
        }
        if (REDIRECTS.includes(reply.status) && tally.redirects++ < MAX_REDIRECTS) {
          this.follow(reply.headers.location ?? '', path);
          continue;
        }
        const seconds = secondsToWait(reply, tally.waits);
        if (seconds !== undefined) {
          await this.waitForLimit(reply, seconds, tally.waits++);
          continue;
        }
      }
      const failure = reply instanceof Error ? reply : explainStatus(reply, fullName(repo), endpoint);
      const allowed = failure instanceof Overloaded ? attempts : NETWORK_ATTEMPTS;
      if (failure instanceof Refused || ++tally.failures >= allowed) throw failure;
      await this.sleep(Math.min(FIRST_RETRY_MS * 2 ** (tally.failures - 1), LONGEST_RETRY_MS));
    }
  }

  private async send(url: string): Promise<Reply | UserError> {
    const { endpoint } = this.options;
    this.requests++;
    try {
      const { status, headers, data } = await this.octokit.request({
        method: 'GET',
        url,
        headers: {
          accept: 'application/vnd.github+json',
          'x-github-api-version': '2022-11-28',
          ...(endpoint.token && { authorization: `Bearer ${endpoint.token.value}` }),
        },
        // Octokit would take a body that breaks off for an empty one, so it is read here.
        request: { redirect: 'manual', parseSuccessResponseBody: false, signal: AbortSignal.timeout(TIMEOUT_MS) },
      });
      const body = status === 200 ? await json(data) : await data?.cancel?.();
      return { status, headers: headers as Reply['headers'], body };
    } catch (error) {
      const { response } = error as { response?: Omit<Reply, 'body'> & { data: unknown } };
      if (!response) return explainNetworkError(error, endpoint);
      return { status: response.status, headers: response.headers, body: response.data };
    }
  }

  /** A moved repository redirects every path alike, so later requests go straight to the new place. */
  private follow(location: string, path: string): void {
    const from = new URL(this.repoUrl);
    const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
    if (to?.origin !== from.origin || !to.pathname.endsWith(path)) {
      const place = to ? to.origin + to.pathname : 'an invalid address';
      throw new UserError(
        `${from.host} redirects to ${place}, which is not followed. If the repository moved there, update origin or GITHUB_API_URL.`,
      );
    }
    this.repoUrl = to.origin + to.pathname.slice(0, to.pathname.length - path.length);
    this.wasRedirected = true;
  }

  private async waitForLimit(reply: Reply, seconds: number, earlierWaits: number): Promise<void> {
    const { canWait, isInActions, endpoint, progress } = this.options;
    const cause = isQuotaSpent(reply)
      ? "GitHub's hourly quota is spent (rate limit)"
      : "GitHub's rate limit is reached";
    const hint = endpoint.token ? '' : ` A token raises the limit: ${endpoint.howToSignIn}.`;
    // Without a token, an hour of waiting would buy only 60 requests.
    const waitsInActions = isInActions && endpoint.token !== undefined;
    // The spare minute is for the second that each wait adds to the hour.
    const allowed = waitsInActions ? ACTIONS_WAIT_HOURS * 3600 + 60 - this.secondsWaited : UNATTENDED_WAIT_SECONDS;
    if (earlierWaits >= MAX_RATE_LIMIT_WAITS || (!canWait && seconds > allowed)) {
      const limit = waitsInActions ? ` A run in Actions waits at most ${ACTIONS_WAIT_HOURS} hours.` : '';
      throw new UserError(`${cause}.${limit} Run again in ${describeWait(Math.max(seconds, 60))} to resume.${hint}`);
    }
    this.secondsWaited += seconds;
    if (seconds >= 10)
      progress.note(`${cause}. Waiting ${describeWait(seconds)}; if you stop, the next run resumes.${hint}`);
    for (let left = seconds; left > 0; left -= 30) {
      progress.update(`Waiting ${describeWait(left)} for GitHub's rate limit`);
      await this.sleep(Math.min(left, 30) * 1000);
    }
  }
}
