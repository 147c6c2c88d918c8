import { expect, test } from 'vitest';
import { buildThreads } from '../../src/history/threads.js';
import { makeComment, makePull, startGitHub } from '../support/github-stand-in.js';
import { makeDownloader, makeSeries, REPO, toLines } from './support.js';

async function setUp(options = {}) {
  const github = await startGitHub({ comments: makeSeries(250), now: '2025-02-01T10:30:00Z', ...options });
  return { github, ...makeDownloader(github) };
}

const neverAsk = () => Promise.reject(new Error('asked for a date'));

test("takes everything in few requests, and sets the cursor by GitHub's clock", async () => {
  const { run, state, folder } = await setUp();
  expect(await run()).toEqual({ comments: 250, added: 250, updated: 0, requests: 4 });
  expect(folder.json('last_run.json')).toEqual({ last_download: '2025-02-01T10:30:00Z', last_since: '2025-02-01' });
  const before = state();
  expect(before).toMatchObject({ repo: 'acme/shop', comments: 250, pulls: 25, complete: true });
  expect(await run({ fallbackSince: neverAsk })).toEqual({ comments: 250, added: 0, updated: 0, requests: 2 });
  expect(state().digest).toBe(before.digest);
});

test('new, edited and backdated comments on old pull requests arrive', async () => {
  const { github, run, history } = await setUp();
  await run();
  Object.assign(github.comments[0], { body: 'Edited', updated_at: '2025-02-03T00:00:00Z' });
  github.comments.push(makeComment({ pr: 2, body: 'New', at: '2025-02-04' }));
  github.comments.push(makeComment({ pr: 3, body: 'Was pending', at: '2025-02-01T08:00:00Z' }));
  github.now = '2025-02-08';
  expect(await run()).toMatchObject({ added: 2, updated: 1, requests: 2 });
  expect(history().comments[0].body).toBe('Edited');
});

test('the first start is the flag, else the config, else the answer', async () => {
  const startOf = async (options) => {
    const { run, state } = await setUp();
    await run({ fallbackSince: neverAsk, ...options });
    return [state().since, state().comments];
  };
  expect(await startOf({ since: '2025-01-11', configSince: '2025-01-02' })).toEqual(['2025-01-11', 10]);
  expect(await startOf({ configSince: '2025-01-02' })).toEqual(['2025-01-02', 226]);
  expect(await startOf({ fallbackSince: async () => '2025-01-10' })).toEqual(['2025-01-10', 34]);
});

test.each(['since', 'configSince'])('moving %s earlier fills the gap once', async (key) => {
  const { run, state } = await setUp();
  await run({ [key]: '2025-01-10' });
  expect(await run({ [key]: '2024-01-01' })).toMatchObject({ comments: 250 });
  expect(await run({ [key]: '2024-01-01' })).toMatchObject({ requests: 2 });
  expect(state().since).toBe('2024-01-01');
});

test('an unchanged config does not undo the flag, and a later flag leaves no hole', async () => {
  const { github, run } = await setUp();
  await run({ since: '2025-01-11', configSince: '2024-01-01' });
  github.comments.push(makeComment({ pr: 25, body: 'New', at: '2025-02-04' }));
  expect(await run({ since: '2025-03-01', configSince: '2024-01-01' })).toMatchObject({ comments: 11 });
  expect(await run({ configSince: '2024-01-01' })).toMatchObject({ comments: 11 });
});

test.each([
  ['the data folder is deleted', (folder) => folder.remove('data')],
  ['the history is deleted', (folder) => folder.remove('data/history.jsonl')],
  ['the history is cut', (folder) => folder.edit('data/history.jsonl', (text) => text.slice(0, 5000))],
  ['the history is garbled', (folder) => folder.edit('data/history.jsonl', (text) => text.replace('Remark', 'XXXXXX'))],
  ['the state is torn', (folder) => folder.edit('data/state.json', (text) => text.slice(0, 30))],
])('refills the same period when %s', async (_, damage) => {
  const { run, state, folder } = await setUp();
  await run({ since: '2025-01-05' });
  const { digest } = state();
  damage(folder);
  expect(state()).toBeUndefined();
  await run({ fallbackSince: neverAsk });
  expect(state().digest).toBe(digest);
});

test('a kill between writing the state and the history leaves the earlier download usable', async () => {
  const { github, run, state, folder } = await setUp();
  await run();
  const earlier = folder.read('data/history.jsonl');
  folder.write('x', toLines([makeComment({ pr: 1, body: 'New' })]));
  await run({ input: folder.path('x') });
  folder.write('data/history.jsonl', earlier);
  expect(state().comments).toBe(250);
  expect(await run({ env: github.env })).toMatchObject({ comments: 250, requests: 2 });
});

test('last_run.json can set the cursor back but not ahead', async () => {
  const { github, run, folder } = await setUp();
  await run();
  github.comments.push(makeComment({ pr: 1, body: 'New', at: '2025-02-04' }));
  folder.write('last_run.json', '{"last_download": "2030-01-01T00:00:00Z"}');
  expect(await run()).toMatchObject({ added: 1 });
  github.comments.push(makeComment({ pr: 1, body: 'Long pending', at: '2025-01-20' }));
  folder.write('last_run.json', '{"last_download": "2025-01-19T00:00:00Z"}');
  expect(await run()).toMatchObject({ added: 1 });
});

test('an export sets no cursor, since it may leave anything out', async () => {
  const { github, run, folder } = await setUp();
  folder.write('x', toLines(github.comments.slice(-1)));
  await run({ input: folder.path('x') });
  expect(await run()).toMatchObject({ comments: 250, added: 249 });
});

test("another repository's store is replaced, but only once GitHub has answered", async () => {
  const { github, run, ids } = await setUp();
  await run({ since: '2025-01-05' });
  const repo = { ...REPO, name: 'blog' };
  await expect(run({ repo })).rejects.toThrow(/no repository acme\/blog/);
  expect(ids()).toHaveLength(154);
  Object.assign(github, {
    repo: 'acme/blog',
    comments: [makeComment({ id: 900, pr: 1, body: 'Hi', at: '2024-01-01' })],
  });
  await run({ repo });
  expect(ids()).toEqual([900]);
});

test('a reply to a comment from before since opens no thread, in the old style either', async () => {
  const old = { pr: 1, body: 'Old', pull_request_review_id: null };
  const comments = [
    makeComment({ ...old, id: 1, at: '2015-01-01' }),
    makeComment({ ...old, id: 2, at: '2015-06-01' }),
    makeComment({ id: 3, pr: 2, body: 'Rename it.', at: '2015-01-01' }),
    makeComment({ id: 4, pr: 2, body: 'Agreed.', at: '2015-06-01', replyTo: 3 }),
  ];
  const { run, history } = await setUp({ comments });
  await run({ since: '2015-03-01' });
  expect(buildThreads(history(), 'all').map((thread) => thread.comments.map(({ id }) => id))).toEqual([[1, 2]]);
  expect(await run()).toMatchObject({ requests: 2 });
});

test('a pull request that the list leaves out is asked for by number, once', async () => {
  const edited = { body: 'Edited', at: '2024-01-01', updated_at: '2025-01-20T00:00:00Z' };
  const { run, history } = await setUp({
    comments: [1, 2].map((pr) => makeComment({ pr, ...edited })),
    pulls: [makePull({ number: 1, author: 'nina', at: '2024-01-01' })],
    intercept: ({ path }) => (path.endsWith('/pulls/2') ? { status: 404 } : undefined),
  });
  await run({ since: '2025-01-01' });
  expect([...history().pulls.values()]).toMatchObject([{ number: 1, author: 'nina' }]);
  expect(await run()).toMatchObject({ requests: 2 });
});

test('a fork without reviews is pointed to the setting', async () => {
  const { run, said } = await setUp({ comments: [], forkOf: 'upstream/shop' });
  await run();
  expect(said).toEqual([expect.stringMatching(/is a fork.*repo = "upstream\/shop"/)]);
});

test('each request is a span with its status and retries, and without the token', async () => {
  const { github, run } = await setUp({ intercept: (_, nth) => (nth === 1 ? { status: 502 } : undefined) });
  const spans = [];
  const span = (name, attributes, work) => {
    const record = { name, ...attributes };
    spans.push(record);
    return work({ set: (more) => Object.assign(record, more) });
  };
  await run({ tracer: { span } });
  expect(spans).toHaveLength(4);
  expect(spans[0]).toMatchObject({
    name: 'GET /pulls/comments',
    'http.response.status_code': 200,
    'http.request.resend_count': 1,
  });
  expect(JSON.stringify(spans)).not.toContain(github.token);
});
