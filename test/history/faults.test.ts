import { expect, test } from 'vitest';
import { makeComment, startGitHub } from '../support/github-stand-in.js';
import { makeDownloader, makeSeries } from './support.js';

const NOW = '2025-02-01T00:00:00Z';
const secondary = { message: 'You have exceeded a secondary rate limit.' };
const FAULTS = {
  502: { status: 502 },
  429: { status: 429, headers: { 'retry-after': '1' } },
  403: { status: 403, headers: { 'retry-after': '1' }, body: secondary },
  cut: { cut: true },
  empty: { body: '' },
};
const SPENT = {
  status: 403,
  headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Date.parse(NOW) / 1000 + 1799) },
};
const isRepoWide = ({ path }) => path.endsWith('/pulls/comments');

async function setUp(options = {}) {
  const github = await startGitHub({ comments: makeSeries(260, 2), now: NOW, ...options });
  return { github, ...makeDownloader(github) };
}

async function cleanDigest(options) {
  const { run, state } = await setUp(options);
  await run();
  return state().digest;
}

test.each([...Object.keys(FAULTS).map((kind) => [[kind]]), [['502', 'cut', '429', '403']]])(
  'with faults %j the result is that of a clean run',
  async (kinds) => {
    const intercept = (_, nth) => FAULTS[kinds.find((_kind, index) => nth % [2, 3, 5, 7][index] === 0)];
    const { run, state, waits } = await setUp({ intercept });
    await run();
    expect(waits.length).toBeGreaterThan(2);
    expect(state().digest).toBe(await cleanDigest());
  },
);

test('pages shrink until GitHub manages them', async () => {
  const { github, run, state } = await setUp({
    intercept: ({ query }) => (query.per_page > 25 ? FAULTS[502] : undefined),
  });
  await run();
  expect([...new Set(github.requests.map(({ query }) => query.per_page))]).toEqual(['100', '50', '25']);
  expect(state().digest).toBe(await cleanDigest());
});

test.each([502, 422])('a list that always gives %i is replaced by going through the pull requests', async (status) => {
  const comments = makeSeries(260);
  const { run, state, said } = await setUp({
    comments,
    intercept: (request, nth) => (isRepoWide(request) && nth > 1 ? { status } : undefined),
  });
  await run();
  expect(said).toEqual([expect.stringMatching(/one by one/)]);
  expect(state().digest).toBe(await cleanDigest({ comments }));
});

test('a pull request that jumps the queue during that walk keeps its older comments', async () => {
  const { github, run, ids } = await setUp({ comments: makeSeries(120, 1) });
  github.intercept = (request) => {
    if (request.path.endsWith('/120/comments')) github.comments.push(makeComment({ pr: 1, body: 'New', at: NOW }));
    return isRepoWide(request) ? FAULTS[502] : undefined;
  };
  await run();
  expect(ids()).toHaveLength(121);
});

test('edits, deletions and new comments during a download hide no other comment', async () => {
  const { github, run, ids } = await setUp();
  github.intercept = (_, nth) => {
    if (nth !== 2) return;
    github.comments.splice(0, 5);
    for (const comment of github.comments.slice(0, 5)) comment.updated_at = NOW;
    github.comments.push(makeComment({ id: 261, pr: 1, body: 'New', at: NOW }));
  };
  await run();
  expect(ids()).toHaveLength(261);
});

test('more than a page of comments with one time all arrive', async () => {
  const comments = makeSeries(260).map((comment) => ({ ...comment, updated_at: '2025-01-20T00:00:00Z' }));
  const { run } = await setUp({ comments, intercept: (_, nth) => (nth > 2 && nth < 9 ? FAULTS[502] : undefined) });
  expect(await run()).toMatchObject({ comments: 260 });
});

test.each([2, 4, 5])('a quota spent at request %i stops the run, and the next one resumes', async (spentAt) => {
  const { github, run, state, folder } = await setUp({ intercept: (_, nth) => (nth === spentAt ? SPENT : undefined) });
  await expect(run()).rejects.toThrow(/quota is spent.*30 minutes to resume/);
  expect(state().complete).toBe(false);
  expect(folder.has('last_run.json')).toBe(false);
  await run();
  expect(state()).toMatchObject({ complete: true, digest: await cleanDigest() });
  const fromTheStart = github.requests.filter((request) => isRepoWide(request) && !request.query.since);
  expect(fromTheStart).toHaveLength(1);
});

test.each([
  ['a spent quota', SPENT, 1800, /Waiting 30 minutes/],
  ['a secondary limit that names no time', { status: 403, body: secondary }, 60, /Waiting 60 seconds/],
])('in a terminal %s is shown and sat out', async (_, reply, seconds, message) => {
  const { run, waits, said } = await setUp({ intercept: (_request, nth) => (nth === 2 ? reply : undefined) });
  expect(await run({ canWait: true })).toMatchObject({ comments: 260 });
  expect(waits.reduce((sum, wait) => sum + wait)).toBe(seconds * 1000);
  expect(said).toEqual([expect.stringMatching(message)]);
});

test.each([
  [{ status: 401 }, /rejected the token from GH_TOKEN/],
  [{ status: 404 }, /if it is private, give the token/],
  [
    { status: 403, headers: { 'x-github-sso': 'required; url=https://sso.example/go' } },
    /at https:\/\/sso.example\/go/,
  ],
  [{ status: 403, body: { message: 'Resource not accessible by integration' } }, /pull-requests: read/],
])('%j has its own remedy and is not retried', async (reply, remedy) => {
  const { github, run, folder } = await setUp({ intercept: () => reply });
  await expect(run()).rejects.toThrow(remedy);
  expect(github.requests).toHaveLength(1);
  expect(folder.has('data')).toBe(false);
});

test.each([
  [FAULTS[502], /keeps failing with status 502/],
  [FAULTS.cut, /keeps breaking off/],
  [FAULTS[429], /rate limit/],
  [{ body: '<html>Sign in</html>' }, /other than JSON/],
  [{ body: {} }, /not a list/],
])('%j without end is a failure, never an empty history', async (reply, message) => {
  const { run, state } = await setUp({ intercept: () => reply });
  await expect(run()).rejects.toThrow(message);
  expect(state()?.complete).not.toBe(true);
});

test('an unusable comment is reported and does not block the rest', async () => {
  const { github, run, said } = await setUp();
  github.comments[99].path = null;
  expect(await run()).toMatchObject({ comments: 259 });
  expect(said).toEqual(['Skipped 1 unusable record, such as 100: "path" is not text.']);
});

test('a renamed repository is followed once and named', async () => {
  const moved = ({ path }) => ({ status: 301, headers: { location: path.replace('/shop', '/store') } });
  const { run, said } = await setUp({
    repo: 'acme/store',
    intercept: (request) => (request.path.includes('/shop') ? moved(request) : undefined),
  });
  expect(await run()).toMatchObject({ comments: 260, requests: 7 });
  expect(said).toEqual([expect.stringMatching(/renamed to acme\/store/)]);
});

test('neither a redirect nor a link leads to another server', async () => {
  const other = await startGitHub();
  const elsewhere = `${other.env.GITHUB_API_URL}/repos/acme/shop/pulls/comments`;
  const { github, run } = await setUp({ intercept: () => ({ status: 302, headers: { location: elsewhere } }) });
  await expect(run()).rejects.toThrow(/not followed/);
  const linked = { headers: { link: `<${elsewhere}>; rel="next"` }, body: github.comments.slice(0, 100) };
  github.intercept = (_, nth) => (nth === 2 ? linked : undefined);
  expect(await run()).toMatchObject({ comments: 260 });
  expect(other.requests).toEqual([]);
});
