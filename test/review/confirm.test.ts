import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startApi } from '../model/support.js';
import { makeBranch } from './support.js';

const MODEL = ['--model', 'openai:gpt-6.1-sol'];
const FILLER = '  step();\n'.repeat(30);
const migration = (first, last = '') => `function migrate() {\n${first}${FILLER}${last}}\n`;
const UP = '  up();\n';
const DOWN = '  down();\n';

const isConfirmation = (request) => request.includes('# Confirm or drop');

/** Plays a model that suspects each `up(`, and is content once it is shown a `down(`. */
function play(request, { search = ['migrate'], chance = 30 } = {}) {
  if (isConfirmation(request)) {
    const verdicts = [...request.matchAll(/^(F\d+) /gm)].map(([, finding]) => ({
      finding,
      message: 'Add `down()`, <b>now</b>.',
      holds: !/^\d+[+ ].*down\(/m.test(request),
    }));
    return JSON.stringify({ verdicts });
  }
  const findings = request.split(/^## (?=H\d)/m).flatMap((hunk) =>
    [...hunk.matchAll(/^(\d+)\+ +up\(/gm)].map(([, line]) => ({
      hunk: hunk.split(' ')[0],
      line: Number(line),
      rule: 'R2',
      message: 'Make sure of a down step.',
      chance,
      search,
    })),
  );
  return JSON.stringify({ findings });
}

async function setUp({ files = {}, answer = undefined, ...finding } = {}) {
  const api = await startApi((request) => ({ content: answer?.(request) ?? play(request, finding) }));
  const project = makeBranch({ 'db/1.ts': migration(''), ...files });
  project.write('db/1.ts', migration(UP));
  const review = (args = [], options = {}) => project.review([...MODEL, ...args], { env: api.env, ...options });
  return { api, project, review };
}

test('an unsure finding is shown once the rest of its function confirms it, and goes when that is mended', async () => {
  const { project, review } = await setUp();
  expect(await review()).toMatchObject({
    exitCode: 1,
    findings: [{ file: 'db/1.ts', line: 2, message: 'Add `down()`, `<b>now</b>`.' }],
    usage: { calls: 2 },
  });
  expect(await review()).toMatchObject({ places: ['db/1.ts:2'], usage: { calls: 0 } });
  project.write('db/1.ts', migration(UP, DOWN));
  expect(await review(['--dry-run'])).toMatchObject({ estimate: { calls: 2 } });
  expect(await review()).toMatchObject({ exitCode: 0, findings: [], checked: [1, 2] });
});

test.each([
  ['a likely finding that needs no other code is shown', { search: [], chance: 50 }, ['db/1.ts:2']],
  ['an unlikely one is dropped', { search: [], chance: 45 }, []],
  ['a faint suspicion is dropped', { chance: 15 }, []],
  ['a strong one is shown', { chance: 75 }, ['db/1.ts:2']],
])('%s, with no second call', async (_, finding, places) => {
  const { review } = await setUp(finding);
  expect(await review()).toMatchObject({ places, usage: { calls: 1 } });
});

test('the file is read as the diff has it: staged, or on a branch that is not checked out', async () => {
  const { project, review } = await setUp();
  project.git('add', '.');
  project.write('db/1.ts', migration(UP, DOWN));
  const confirmed = [{ message: expect.stringMatching(/^Add/) }];
  expect((await review(['--staged'])).findings).toMatchObject(confirmed);
  project.git('commit', '-qm', 'up');
  const input = `${project.git('diff', '-U5', 'HEAD^', 'HEAD')}\n`;
  project.git('switch', '-qf', '--detach', 'HEAD^');
  expect((await review(['--diff', '-'], { input })).findings).toMatchObject(confirmed);
});

test.each([
  ['a function that is called', 'undoLater', { 'lib/undo.ts': `function undoLater() {\n${FILLER}${DOWN}}\n` }, {}],
  ['a new function', 'undoLater', {}, { 'lib/undo.ts': `function undoLater() {\n${DOWN}}\n` }],
  ['another changed file', 'undo.ts', {}, { 'lib/undo.ts': DOWN }],
])('%s can settle it', async (_, name, files, written) => {
  const { project, review } = await setUp({ files, search: [name] });
  for (const [path, text] of Object.entries(written)) project.write(path, text);
  expect(await review()).toMatchObject({ exitCode: 0, usage: { calls: 2 } });
});

test('a search sends no secrets, and no file that git ignores', async () => {
  const token = `ghp_${'a1B2'.repeat(9)}`;
  const files = {
    '.gitignore': '.braindump/data/\nlocal.ts\n',
    '.env': 'LOGIN=opensesame\n',
    'lib/login.ts': `const LOGIN = '${token}';\n`,
  };
  const { api, project, review } = await setUp({ files, search: ['LOGIN', 'local.ts', 'notes.txt'] });
  project.write('local.ts', `${UP}const LOGIN = 'opensesame';\n`);
  project.write('notes.txt', `LOGIN opensesame ${token}\n`);
  await review();
  await review(['--diff', '-'], { input: `--- a/local.ts\n+++ b/local.ts\n@@ -0,0 +1 @@\n+${UP}` });
  expect(api.requests.join()).toContain("const LOGIN = '[redacted]");
  expect(api.requests.join()).not.toMatch(/a1B2|opensesame/);
});

test('it is marked as unconfirmed if the diff fits no file, or verification is off', async () => {
  const unconfirmed = { findings: [{ message: 'Unconfirmed: Make sure of a down step.' }], usage: { calls: 1 } };
  const { project, review } = await setUp();
  const input = `--- a/db/1.ts\n+++ b/db/1.ts\n@@ -8,0 +9 @@\n+${UP}`;
  expect(await review(['--diff', '-'], { input })).toMatchObject(unconfirmed);
  project.write('.braindump/config.toml', '[braindump]\nverify = false\n');
  expect(await review()).toMatchObject(unconfirmed);
});

test('a rule counts as unchecked while its finding has no verdict', async () => {
  const { review } = await setUp({
    answer: (request) => (isConfirmation(request) ? '{"verdicts":[]}' : play(request)),
  });
  expect(await review()).toMatchObject({
    exitCode: 2,
    findings: [],
    checked: [1],
    unchecked: [2],
    stderr: expect.stringContaining('F1 has none'),
  });
});

test('an agent answers in two rounds', async () => {
  const { project } = await setUp();
  const review = () => project.review(['--model', 'agent']);
  for (const task of ['review', 'confirm']) {
    const { exitCode, requests } = await review();
    expect([exitCode, requests]).toEqual([3, [expect.stringContaining(`/${task}-`)]]);
    writeFileSync(requests[0].replace(/md$/, 'json'), play(readFileSync(requests[0], 'utf8')));
  }
  expect(await review()).toMatchObject({ exitCode: 1, places: ['db/1.ts:2'] });
});
