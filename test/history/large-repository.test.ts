import { expect, test } from 'vitest';
import { startApi } from '../model/support.js';
import { makeComment, startGitHub } from '../support/github-stand-in.js';
import { askedFor, CLOCK, LOGGER, MONEY, makeShop } from '../support/shop.js';
import { makeDownloader } from './support.js';

const DAY = 24 * 3600_000;
const NOW = Date.UTC(2026, 0, 1);
const daysAgo = (days) => `${new Date(NOW - days * DAY).toISOString().slice(0, 19)}Z`;
const forOnePull = ({ path }) => /\/pulls\/\d+\/comments$/.test(path);
const refuseOldLists = ({ path, query }) =>
  path.endsWith('/pulls/comments') && (query.since ?? '') < daysAgo(200) ? { status: 422 } : undefined;

/** One pull request a day, read from Actions. Waiting moves GitHub's clock on. */
async function setUp(pulls, options = {}) {
  const comments = Array.from({ length: pulls }, (_, index) =>
    makeComment({ id: index + 1, pr: index + 1, body: 'Rename it.', at: daysAgo(pulls - index) }),
  );
  const github = await startGitHub({ comments, now: NOW, listsFrom: daysAgo(200), hourlyQuota: 1000, ...options });
  const downloader = makeDownloader(github);
  async function sleep(milliseconds) {
    github.now += milliseconds;
  }
  const run = (more = {}) => downloader.run({ env: { ...github.env, GITHUB_ACTIONS: 'true' }, sleep, ...more });
  return { ...downloader, github, run, hoursPassed: () => (github.now - NOW) / 3600_000 };
}

test('1,500 pull requests arrive in the first run, the recent ones through the list of all comments', async () => {
  const { github, run, state, hoursPassed } = await setUp(1500);
  expect(await run()).toMatchObject({ comments: 1500 });
  expect(state().complete).toBe(true);
  expect(hoursPassed()).toBeCloseTo(1, 1);
  expect(github.requests.filter(forOnePull).length).toBeLessThan(1330);
  github.now += 7 * DAY;
  expect(await run()).toMatchObject({ requests: 2 });
});

test('Actions waits three hours at most, and the next run reads new comments first and then goes on', async () => {
  const { github, run, ids, hoursPassed } = await setUp(500, { hourlyQuota: 60 });
  await expect(run()).rejects.toThrow(/quota is spent.*3 hours.*Kept so far/);
  expect(hoursPassed()).toBeLessThan(3.1);
  github.now += 3 * DAY;
  github.comments.push(makeComment({ id: 501, pr: 501, body: 'New', at: github.now }));
  github.requests.length = 0;
  await run();
  expect(github.requests[0].path).toMatch(/pulls\/comments$/);
  expect(github.requests.filter(forOnePull).length).toBeLessThan(160);
  expect(ids()).toHaveLength(501);
});

test('without a token, Actions does not wait for a quota of 60 requests', async () => {
  const { run, hoursPassed } = await setUp(500, { hourlyQuota: 60, token: null });
  await expect(run()).rejects.toThrow(/A token raises the limit/);
  expect(hoursPassed()).toBeLessThan(0.1);
});

test('a lost history goes on from what was mined, with the older threads that got a reply', async () => {
  const { github, run, ids, said, folder } = await setUp(1500);
  github.comments.push(makeComment({ id: 1501, pr: 7, body: 'Never mind.', replyTo: 7, at: daysAgo(2) }));
  const { requests } = await run({ mined: { through: daysAgo(7) } });
  expect(requests).toBeLessThan(40);
  expect(ids()).toEqual(expect.arrayContaining([7, 1420, 1500, 1501]));
  expect(said).toEqual([expect.stringMatching(/mined before.*--fresh/)]);
  expect(folder.json('last_run.json')).not.toHaveProperty('history_since');
  expect(await run({ mined: { through: daysAgo(7) } })).toMatchObject({ requests: 2 });
});

test('a lost history is fetched again whole where that is cheap', async () => {
  const { run, state, said } = await setUp(1500, { listsFrom: '' });
  expect((await run({ mined: { through: daysAgo(7) } })).requests).toBeLessThan(45);
  expect(state()).toMatchObject({ comments: 1500, pulls: 1500 });
  expect([state().since, said]).toEqual([undefined, []]);
});

test('a start earlier than what was mined is downloaded in full', async () => {
  const { run } = await setUp(300);
  const mined = { since: daysAgo(100), through: daysAgo(7) };
  expect(await run({ mined, configSince: daysAgo(250) })).toMatchObject({ comments: 250 });
});

test('after the cache is lost a run keeps its rules and adds the new ones; --fresh reads everything', async () => {
  const old = askedFor(CLOCK, { at: daysAgo(900) });
  const shop = await makeShop({ rules: [], comments: [...old, ...askedFor(MONEY, { at: daysAgo(9) })] });
  shop.github.now = NOW;
  await shop.run();
  const before = shop.provenance();
  shop.loseCache();
  shop.github.intercept = refuseOldLists;
  shop.github.requests.length = 0;
  shop.review(LOGGER, { at: daysAgo(1) });
  await shop.run();
  expect(shop.github.requests.filter(forOnePull)).toEqual([]);
  expect(shop.provenance()).toMatchObject({ rules: before.rules, mined: { ...before.mined, through: daysAgo(1) } });
  expect(shop.provenance().mined).not.toHaveProperty('since');
  for (const rule of [CLOCK, MONEY, LOGGER]) expect(shop.read('AGENTS.md')).toContain(rule);
  expect((await shop.run('--fresh')).stderr).toMatch(/download +9 comments/);
});

test('fetching a lost history again stops at about 300 requests, and leaves no hole', async () => {
  const { github, run, state, history } = await setUp(2000, { listsFrom: '' });
  // Pages of ten make this history as costly as one ten times its size.
  github.intercept = ({ query }) => (query.per_page > 10 ? { status: 502 } : undefined);
  expect((await run({ mined: { through: daysAgo(7) } })).requests).toBeLessThan(350);
  const { since, complete } = state();
  expect([since > daysAgo(2000), complete]).toEqual([true, true]);
  const isInPeriod = (time) => time >= since;
  expect(history().comments.filter(({ updatedAt }) => isInPeriod(updatedAt))).toHaveLength(
    github.comments.filter(({ updated_at }) => isInPeriod(updated_at)).length,
  );
});

test('after the cache is lost a model is asked about new threads only, and its rules stay', async () => {
  const api = await startApi();
  const old = askedFor('Please use `readClock()`.', { at: daysAgo(900) });
  const comments = [...old, ...askedFor('Please use `formatMoney()`.', { at: daysAgo(9) })];
  const shop = await makeShop({ rules: [], comments });
  shop.github.now = NOW;
  const run = () => shop.braindump(['run', '--model', 'openai:m'], { env: { ...shop.github.env, ...api.env } });
  await run();
  const { rules } = shop.provenance();
  shop.loseCache();
  shop.github.intercept = refuseOldLists;
  shop.review('Please use `writeLog()`.', { at: daysAgo(1) });
  api.requests.length = 0;
  expect((await run()).exitCode).toBe(0);
  expect(api.requests[0].match(/(?<=^> Please use )\S+/gm)).toEqual(Array(3).fill('`writeLog()`.'));
  expect(shop.provenance().rules).toMatchObject({ ...rules, 3: { text: 'Use `writeLog()`.' } });
});
