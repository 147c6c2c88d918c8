import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

const API = 'https://api.github.com';
const SHA = 'a'.repeat(40);
let nextId = 1000;

const toTime = (at) => `${new Date(at).toISOString().slice(0, 19)}Z`;
const pullNumberOf = (comment) => Number(comment.pull_request_url.split('/').at(-1));
const links = (base, names) => Object.fromEntries(names.split(' ').map((name) => [`${name}_url`, `${base}/${name}`]));

function makeUser(login) {
  if (login === null) return null;
  const url = `${API}/users/${encodeURIComponent(login)}`;
  return {
    login,
    id: 1,
    node_id: 'U_1',
    type: login.endsWith('[bot]') ? 'Bot' : 'User',
    site_admin: false,
    gravatar_id: '',
    url,
    ...links(url, 'avatar html followers following gists starred subscriptions organizations repos events'),
    ...links(url, 'received_events'),
  };
}

/** A review comment as GitHub sends it. `at` is a date or a time, `replyTo` an id; `fields` are raw and win. */
export function makeComment({
  pr,
  body,
  author = 'maria',
  path = 'src/cart.ts',
  at = '2025-03-01T12:00:00Z',
  replyTo = undefined,
  hunk = '@@ -1,2 +1,3 @@\n export function total(cart) {\n+  return sum(cart.items);',
  association = 'MEMBER',
  id = nextId++,
  repo = 'acme/shop',
  ...fields
}) {
  const url = `${API}/repos/${repo}/pulls/comments/${id}`;
  const html_url = `https://github.com/${repo}/pull/${pr}#discussion_r${id}`;
  const pull_request_url = `${API}/repos/${repo}/pulls/${pr}`;
  return {
    url,
    id,
    node_id: `PRRC_${id}`,
    pull_request_review_id: id,
    diff_hunk: hunk,
    path,
    commit_id: SHA,
    original_commit_id: SHA,
    ...(replyTo && { in_reply_to_id: replyTo }),
    user: makeUser(author),
    body,
    created_at: toTime(at),
    updated_at: toTime(at),
    html_url,
    pull_request_url,
    author_association: association,
    _links: { self: { href: url }, html: { href: html_url }, pull_request: { href: pull_request_url } },
    ...fields,
  };
}

/** A pull request as GitHub lists it, less its branches. `state` is open, merged or closed. */
export function makePull({
  number,
  author = 'paul',
  title = `Change ${number}`,
  state = 'merged',
  at = '2025-03-01T12:00:00Z',
  repo = 'acme/shop',
  ...fields
}) {
  return {
    url: `${API}/repos/${repo}/pulls/${number}`,
    id: number,
    html_url: `https://github.com/${repo}/pull/${number}`,
    number,
    state: state === 'open' ? 'open' : 'closed',
    title,
    user: makeUser(author),
    created_at: toTime(at),
    updated_at: toTime(at),
    closed_at: state === 'open' ? null : toTime(at),
    merged_at: state === 'merged' ? toTime(at) : null,
    ...fields,
  };
}

/** As on GitHub, a comment counts as an update of its pull request. One that `pulls` lacks is merged, by paul. */
function currentPulls({ comments, pulls, repo }) {
  const byNumber = new Map(pulls.map((pull) => [pull.number, { ...pull }]));
  for (const comment of comments) {
    const number = pullNumberOf(comment);
    if (!byNumber.has(number)) byNumber.set(number, makePull({ number, at: comment.created_at, repo }));
    const pull = byNumber.get(number);
    if (comment.created_at > pull.updated_at) pull.updated_at = comment.created_at;
  }
  return [...byNumber.values()];
}

function sortRows(rows, query) {
  const field = { updated: 'updated_at', created: 'created_at' }[query.get('sort')];
  const sorted = rows.toSorted((a, b) => (field ? a[field].localeCompare(b[field]) : 0) || a.id - b.id);
  return field && query.get('direction') === 'desc' ? sorted.reverse() : sorted;
}

function paginate(rows, url) {
  const size = Math.min(100, Number(url.searchParams.get('per_page') ?? 30));
  const page = Number(url.searchParams.get('page') ?? 1);
  const next = new URL(url);
  next.searchParams.set('page', String(page + 1));
  const headers = page * size < rows.length ? { link: `<${next}>; rel="next"` } : {};
  return { headers, body: sortRows(rows, url.searchParams).slice((page - 1) * size, page * size) };
}

function answer(github, url) {
  const notFound = { status: 404, body: { message: 'Not Found' } };
  const [, repo, route = ''] = url.pathname.match(/^(?:\/api\/v3)?\/repos\/([^/]+\/[^/]+)(?:\/(.*))?$/) ?? [];
  if (repo?.toLowerCase() !== github.repo.toLowerCase()) return notFound;
  const [, key] = route.split('/');
  const since = url.searchParams.get('since') ?? '';
  const comments = github.comments.filter((comment) => comment.updated_at >= since);
  const state = url.searchParams.get('state') ?? 'open';
  if (route === '') {
    const parent = github.forkOf && { parent: { full_name: github.forkOf } };
    return { body: { id: 1, full_name: github.repo, private: false, fork: Boolean(parent), ...parent } };
  }
  if (route === 'pulls')
    return paginate(
      currentPulls(github).filter((pull) => ['all', pull.state].includes(state)),
      url,
    );
  if (route === 'pulls/comments') return since < github.listsFrom ? { status: 502 } : paginate(comments, url);
  if (route === `pulls/${key}/comments`)
    return paginate(
      comments.filter((c) => pullNumberOf(c) === Number(key)),
      url,
    );
  if (route === `pulls/${key}`) {
    const pull = currentPulls(github).find(({ number }) => number === Number(key));
    return pull ? { body: pull } : notFound;
  }
  if (route === `collaborators/${key}/permission` && github.permissions[key]) {
    return { body: { permission: github.permissions[key], role_name: github.permissions[key], user: makeUser(key) } };
  }
  return notFound;
}

/** Counts a request against the hour's quota, and gives GitHub's refusal once that is spent. */
function chargeQuota(github) {
  const now = new Date(github.now ?? Date.now()).getTime() / 1000;
  if (now >= github.hour.reset) github.hour = { reset: Math.floor(now) + 3600, used: 0 };
  if (++github.hour.used <= github.hourlyQuota) return undefined;
  const headers = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(github.hour.reset) };
  return { status: 403, headers, body: { message: 'API rate limit exceeded for installation.' } };
}

/**
 * GitHub's REST API on loopback until the test ends. Every option is a field of the result and may be changed between
 * runs. `now` sets GitHub's clock, `token: null` admits anyone, and `permissions` maps logins to admin, write or read.
 * As in a large repository, the list of all comments fails for a `since` before `listsFrom`.
 * `intercept(request, nth)` may answer in its place with `{ status, headers, body }`, or with `{ cut: true }`.
 */
export async function startGitHub(options = {}) {
  const github = {
    repo: 'acme/shop',
    comments: [],
    pulls: [],
    permissions: {},
    token: 'stand-in-token',
    forkOf: undefined,
    now: undefined,
    intercept: undefined,
    listsFrom: '',
    hourlyQuota: Infinity,
    hour: { reset: 0, used: 0 },
    ...options,
    /** `{ path, query, headers }` of each request so far. */
    requests: [],
    env: {},
  };
  const server = createServer((incoming, response) => {
    const url = new URL(incoming.url, github.env.GITHUB_API_URL);
    const request = { path: url.pathname, query: Object.fromEntries(url.searchParams), headers: incoming.headers };
    github.requests.push(request);
    const admitted = !github.token || incoming.headers.authorization?.split(' ')[1] === github.token;
    const reply =
      github.intercept?.(request, github.requests.length) ??
      chargeQuota(github) ??
      (admitted ? answer(github, url) : { status: 401, body: { message: 'Bad credentials' } });
    const date = new Date(github.now ?? Date.now()).toUTCString();
    response.writeHead(reply.status ?? 200, { 'content-type': 'application/json', date, ...reply.headers });
    if (reply.cut) response.write('[{"url":', () => response.destroy());
    else response.end(typeof reply.body === 'string' ? reply.body : JSON.stringify(reply.body ?? {}));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  github.env = {
    GITHUB_API_URL: `http://127.0.0.1:${server.address().port}`,
    ...(github.token && { GH_TOKEN: github.token }),
  };
  return github;
}
