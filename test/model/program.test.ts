import { existsSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { makeComment, startGitHub } from '../support/github-stand-in.js';
import { makeProject } from '../support/project.js';
import { installCli } from './stand-in-cli.js';
import { answerFiles, judge, startApi } from './support.js';

const MODEL = ['--model', 'openai:gpt-6.1-sol'];
const MONEY = 'Please use `Money` instead of `number` for prices.';
const CLOCK = 'Please use `Clock` instead of `Date` for the time.';
const ask = (body, month, ...prs) => prs.map((pr) => makeComment({ pr, body, at: `2025-0${month}-1${pr}T12:00:00Z` }));

async function setUp(respond) {
  const github = await startGitHub({ comments: ask(MONEY, 1, 1, 2, 3) });
  const api = await startApi(respond);
  const project = makeProject({
    '.braindump/config.toml': '[braindump]\nverify = false\n',
    '.gitignore': '.braindump/data/\n.braindump/last_run.json\n',
    'src/cart.ts': 'export type Money = number;\nexport type Clock = Date;\n',
  });
  const run = (args, env = api.env) => project.braindump(['run', ...args], { env: { ...github.env, ...env } });
  const rules = () => project.json('.braindump/provenance.json').rules;
  return { github, api, project, run, rules };
}

test('an agent answers request files until the rules are written', async () => {
  const { project, run } = await setUp();
  async function step() {
    const { exitCode, stdout, stderr } = await run(['--model', 'agent', '--json'], {});
    return {
      exitCode,
      stderr,
      requests: (JSON.parse(stdout).requests ?? []).map((path) => resolve(project.root, path)),
    };
  }
  const first = await step();
  expect(first).toMatchObject({ exitCode: 3, requests: [expect.stringMatching(/requests.extract-\w+\.md$/)] });

  writeFileSync(first.requests[0].replace(/md$/, 'json'), '{"lessons": [{"comment": "1a"}]}');
  const wrong = await step();
  expect(wrong).toMatchObject({ exitCode: 3, requests: first.requests });
  expect(wrong.stderr).toMatch(/extract-\w+\.json: lessons\[0\]\.rule/);

  answerFiles(first.requests);
  const second = await step();
  expect(second).toMatchObject({ exitCode: 3, requests: [expect.stringContaining('cluster-')] });
  expect(project.has('AGENTS.md')).toBe(false);

  answerFiles(second.requests);
  expect(await step()).toMatchObject({ exitCode: 0, requests: [] });
  expect(project.read('AGENTS.md')).toContain('- Use `Money` instead of `number` for prices. <!-- rule:1 -->');
});

test('a dry run, a missing key and max_cost send nothing, and nothing is paid for twice', async () => {
  const { api, project, run } = await setUp();
  const dry = await run([...MODEL, '--dry-run'], {});
  expect(dry.exitCode).toBe(0);
  expect(dry.stdout).toMatch(/2 calls.*tokens.*\$\d/s);
  expect(await run(MODEL, {})).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('OPENAI_API_KEY') });
  const capped = await run([...MODEL, '--max-cost', '0.01']);
  expect(capped).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('max_cost') });
  expect(api.requests).toEqual([]);

  for (const more of [[], [], ['--fresh']]) expect((await run([...MODEL, ...more])).exitCode).toBe(0);
  expect(api.requests).toHaveLength(2);
  expect(project.read('AGENTS.md')).toContain('`Money`');
  expect((await project.braindump(['status'])).stdout).toMatch(/^extract.*\n +spent 1 call.*\$/m);
});

test("a model rewrites offline rules under their ids, and offline runs leave a model's rules alone", async () => {
  const { project, run, rules } = await setUp((request) => ({
    content: JSON.stringify(judge(request)).replaceAll(/Use `Money`[^"]*/g, 'Hold every amount in `Money`'),
  }));
  await run([]);
  const [[id, offline]] = Object.entries(rules());
  expect(offline.text).toContain('Use `Money`');
  await run(MODEL);
  expect(Object.entries(rules())).toMatchObject([[id, { text: 'Hold every amount in `Money`.' }]]);

  const written = project.read('AGENTS.md');
  for (const args of [[], ['--fresh']]) expect((await run(args, {})).exitCode).toBe(0);
  expect(project.read('AGENTS.md')).toBe(written);
});

test('with the data folder lost, only threads after the mark are asked about', async () => {
  const { github, api, project, run, rules } = await setUp();
  await run(MODEL);
  const before = rules();
  project.commit();
  project.git('clean', '-fdxq');
  api.requests.length = 0;
  github.comments.push(...ask(CLOCK, 6, 4, 5), ...ask(MONEY, 6, 6));

  expect((await run(MODEL)).exitCode).toBe(0);
  expect(api.requests).toHaveLength(2);
  expect(api.requests[0].match(/(?<=^## Pull request )\d+/gm)).toEqual(['4', '5', '6']);
  expect(rules()).toMatchObject({
    1: { text: before[1].text, source_prs: [1, 2, 3, 6] },
    2: { text: expect.stringContaining('`Clock`'), source_prs: [4, 5] },
  });
});

test('an interruption leaves no child and no temporary folder', async () => {
  const { project, github } = await setUp();
  const cli = installCli('claude', 'setTimeout(() => {}, 150_000);');
  const running = project.spawn(['run', '--model', 'claude-code'], { env: { ...github.env, ...cli.env } });
  await expect.poll(cli.calls, { timeout: 60_000 }).toHaveLength(1);
  running.kill('SIGINT');
  expect((await running).exitCode).toBe(130);
  const [{ cwd }] = cli.calls();
  expect(existsSync(cwd)).toBe(false);
  await expect.poll(cli.wasEnded, { timeout: 60_000 }).toBe(true);
});

test('threads that turn up late in a period already mined are read, with or without the cache', async () => {
  const { github, project, run, rules } = await setUp();
  github.comments.unshift(...ask(CLOCK, 6, 4, 5));
  const [june, all] = [github.comments.slice(0, 2), github.comments].map((comments) => JSON.stringify(comments));
  for (const keepsCache of [true, false]) {
    for (const path of ['.braindump/data', '.braindump/provenance.json', 'AGENTS.md']) project.remove(path);
    project.write('reviews.json', june);
    await run([...MODEL, '--input', 'reviews.json']);
    if (!keepsCache) project.remove('.braindump/data');
    project.write('reviews.json', all);
    await run([...MODEL, '--input', 'reviews.json']);
    expect(Object.values(rules())).toHaveLength(2);
  }
});

test("narrowing authors does not credit an outsider's lesson to the maintainer who replied", async () => {
  const { github, run, rules } = await setUp();
  github.comments = ask(CLOCK, 1, 4, 5).flatMap((comment, index) => [
    { ...comment, user: { ...comment.user, login: 'stranger' }, author_association: 'NONE' },
    makeComment({ pr: 4 + index, body: 'Hmm, let me think.', replyTo: comment.id, author: 'boss' }),
  ]);
  await run(MODEL);
  await run([...MODEL, '--authors', 'boss']);
  expect(rules()).toEqual({});
});

test('an offline rule stays as it is until the model has read all its threads', async () => {
  const { project, github, api, run, rules } = await setUp();
  await run([]);
  const offline = rules();
  await project.braindump(['extract', '--prs', '1', ...MODEL], { env: { ...github.env, ...api.env } });
  await run([...MODEL, '--from', 'synthesize']);
  expect(rules()).toEqual(offline);
});

test('a withdrawal retires a rule also after the cache was lost', async () => {
  const { github, project, run, rules } = await setUp();
  await run(MODEL);
  project.remove('.braindump/data');
  for (const comment of github.comments)
    Object.assign(comment, { body: 'Never mind.', updated_at: '2025-07-01T00:00:00Z' });
  await run(MODEL);
  expect(rules()).toEqual({});
});
