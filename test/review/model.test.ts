import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startApi } from '../model/support.js';
import { makeProject } from '../support/project.js';
import { makeBranch, RULES } from './support.js';

const MODEL = ['--model', 'openai:gpt-6.1-sol'];
const BAD = 'const at = Date.now();\n';

/** Plays the model: an added line with `up(` lacks its down step. */
function findUps(request, message = 'Add a down step.') {
  const hunks = request.slice(request.indexOf('\n# The change')).split('\n## ').slice(1);
  const findings = hunks.flatMap((hunk) =>
    [...hunk.matchAll(/^(\d+)\+up\(/gm)].map(([, line]) => ({
      hunk: hunk.split(' ')[0],
      line: Number(line),
      rule: 'R2',
      message,
    })),
  );
  return JSON.stringify({ findings });
}

async function setUp(answer = findUps) {
  const api = await startApi((request) => ({ content: answer(request) }));
  const project = makeBranch();
  project.write('db/1.ts', '// One\nup();\n');
  return { api, project, review: (...args) => project.review([...MODEL, ...args], { env: api.env }) };
}

test('a change is one call, and a second look pays only for hunks that changed', async () => {
  const { api, project, review } = await setUp();
  project.write('db/2.ts', 'up(2);\n');
  expect(await review('--dry-run')).toMatchObject({ exitCode: 0, estimate: { calls: 1 } });
  expect(await review('--max-cost', '0.001')).toMatchObject({ exitCode: 2, unchecked: [1, 2] });
  expect(api.requests).toEqual([]);
  expect(await review()).toMatchObject({
    exitCode: 1,
    places: ['db/1.ts:2', 'db/2.ts:1'],
    checked: [1, 2],
    usage: { calls: 1 },
  });
  project.write('db/2.ts', 'upAndDown(2);\n');
  expect((await review()).places).toEqual(['db/1.ts:2']);
  expect((await review()).usage.calls).toBe(0);
  expect(api.requests.map((request) => request.match(/^## H\d .*/gm))).toEqual([
    ['## H1 db/1.ts', '## H2 db/2.ts'],
    ['## H1 db/2.ts'],
  ]);
  expect(api.requests.map((request) => /^Other changed files.*: (.*)/m.exec(request)?.[1])).toEqual([
    'none',
    'db/1.ts',
  ]);
});

test('rules that do not fit in one request are shared out over several', async () => {
  const ids = Array.from({ length: 50 }, (_, index) => index + 1);
  const rules = Object.fromEntries(
    ids.map((id) => [id, `Keep to convention ${id}, ${'which is long, '.repeat(10)}too.`]),
  );
  const api = await startApi(() => ({ content: '{"findings":[]}' }));
  const project = makeBranch({ '.braindump/config.toml': '[braindump]\ncontext_window = 4096\n' }, rules);
  project.write('db/1.ts', 'up();\n');
  expect(await project.review(MODEL, { env: api.env })).toMatchObject({ exitCode: 0, checked: ids });
  expect(api.requests.join().match(/Keep to convention/g)).toHaveLength(50);
  for (const request of api.requests)
    expect(request).toSatisfy((text) => text.includes('1+up();') && text.length < 9500);
});

test('secrets are masked with the lines kept in place, and files of secrets are not sent', async () => {
  const { api, project, review } = await setUp();
  const key = `-----BEGIN PRIVATE ${'KEY'}-----\n${'a1B2'.repeat(16)}\n${'a1B2'.repeat(16)}\n`;
  project.write('db/1.ts', `${key}up();\n`);
  project.write('.env.local', 'PLAIN=opensesame\n');
  project.write('notes.txt', `opensesame ghp_${'a1B2'.repeat(9)}\n`);
  expect(await review()).toMatchObject({
    places: ['db/1.ts:4'],
    stderr: expect.stringMatching(/\.env\.local.*\n.*notes\.txt/),
  });
  expect(api.requests.join()).not.toMatch(/a1B2|opensesame/);
});

test.each([
  [{ hunk: 'H1', line: 9, rule: 'R2' }, /9 is not an added line/],
  [{ hunk: 'H1', line: 2, rule: 'R9' }, /"R9" is not a rule/],
  [{ hunk: 'H9', line: 2, rule: 'R2' }, /"H9" is not an id/],
])('the finding %j is refused', async (finding, problem) => {
  const { review } = await setUp(() => JSON.stringify({ findings: [{ ...finding, message: 'Mend it.' }] }));
  expect(await review()).toMatchObject({
    exitCode: 2,
    findings: [],
    checked: [],
    stderr: expect.stringMatching(problem),
  });
});

test("a finding's message stays text", async () => {
  const { api, project } = await setUp((request) => findUps(request, '\u001b[2J\n::error::x <img src=y> @maria'));
  const { stdout } = await project.braindump(['review', ...MODEL], { env: api.env });
  expect(stdout).toContain('db/1.ts:2  `::error::x` `<img` `src=y>` `@maria`');
});

describe('the Stop hook', () => {
  const stop = (project, event = {}, { args = [], env = {} } = {}) =>
    project.braindump(['review', '--hook', ...args], {
      env,
      input: JSON.stringify({ session_id: 'one', cwd: project.root, ...event }),
    });
  const SILENT = { exitCode: 0, stdout: '' };

  test('hands findings back once, and not to an agent that a hook or braindump started', async () => {
    const project = makeBranch();
    project.write('a.ts', BAD);
    expect(await stop(project, { stop_hook_active: true })).toMatchObject(SILENT);
    expect(await stop(project, {}, { env: { BRAINDUMP_NESTED: '1' } })).toMatchObject(SILENT);
    const { exitCode, stdout } = await stop(makeProject(), { cwd: project.path('src') });
    expect([exitCode, JSON.parse(stdout)]).toEqual([
      0,
      { decision: 'block', reason: expect.stringContaining(RULES[1]) },
    ]);
    project.write('a.ts', `// Moved down\n${BAD}`);
    expect(await stop(project)).toMatchObject(SILENT);
    expect((await stop(project, { session_id: 'two' })).stdout).toContain('a.ts:2');
  });

  test('never blocks because of its own failure or a usage error', async () => {
    const project = makeBranch();
    project.write('a.ts', BAD);
    for (const args of [['--no-such-flag'], MODEL, ['--base', 'nowhere']])
      expect(await stop(project, {}, { args })).toMatchObject(SILENT);
    expect(await project.braindump(['review', '--hook'], { input: '{"cut' })).toMatchObject(SILENT);
    expect(await stop(makeProject())).toMatchObject(SILENT);
  });

  test('hands the request to the agent that is stopping', async () => {
    const project = makeBranch({ '.braindump/config.toml': '[braindump]\nmodel = "agent"\n' });
    project.write('db/1.ts', 'up();\n');
    const [path] = /\/\S+review-\w+\.md/.exec(JSON.parse((await stop(project)).stdout).reason);
    expect(await project.review()).toMatchObject({ exitCode: 3, requests: [path] });
    writeFileSync(path.replace(/md$/, 'json'), findUps(readFileSync(path, 'utf8')));
    expect(await project.review()).toMatchObject({ exitCode: 1, places: ['db/1.ts:1'] });
  });
});
