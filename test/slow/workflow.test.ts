import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { findErrors, makeRunner } from '../support/actions-runner.js';
import { makeComment, startGitHub } from '../support/github-stand-in.js';
import { makeFolder, makeProject } from '../support/project.js';

const WORKFLOW = readFileSync(new URL('../../templates/workflow.yml', import.meta.url), 'utf8');
const BRANCH = 'braindump/update';
const REQUESTS = [
  'Use `formatMoney()` instead of `toFixed()` for prices.',
  'Use `clock.now()` instead of `Date.now()` so that tests can set the time.',
  'Use `logger.info()` instead of `console.log()` in services.',
];
const EDITED = 'Show every price through `formatMoney()`, in e-mails too.';
const reword = (text) => text.replace(/^- .*formatMoney.*?(?= <!--)/m, `- ${EDITED}`);

/** A repository that is no Node project, its maintainer's clone, and a week of reviews at each `week()`. */
async function setUp() {
  const github = await startGitHub();
  const remote = makeFolder();
  remote.git('init', '-q', '--bare', '-b', 'main');
  remote.git('config', 'uploadpack.allowFilter', 'true');
  const maintainer = makeProject({
    'AGENTS.md': '# Shop\n\nWritten by a person.\n\nAnd more.\n',
    'src/cart.ts': 'formatMoney(clock.now(), logger.info());\n',
  });
  await maintainer.braindump(['init', '--yes', '--workflow']);
  maintainer.edit('.braindump/config.toml', (text) => text.replace('[braindump]', '$&\nrepo = "acme/shop"'));
  maintainer.commit();
  maintainer.git('remote', 'set-url', 'origin', remote.root);
  maintainer.git('push', '-q', 'origin', 'main');
  const runner = makeRunner(maintainer.read('.github/workflows/braindump.yml'), { remote: remote.root, github });
  const checkOut = (branch) => {
    maintainer.git('fetch', '-q');
    maintainer.git('switch', '-q', '-C', branch, `origin/${branch}`);
  };
  let weeks = 0;
  return {
    ...runner,
    github,
    remote,
    show: (branch, path = 'AGENTS.md') => remote.git('show', `${branch}:${path}`),
    week(options) {
      const [body, at] = [REQUESTS[weeks], `2025-03-${10 + 7 * weeks++}`];
      const reviewers = ['maria', 'noor', 'olga'];
      github.comments.push(...reviewers.map((author, i) => makeComment({ pr: 10 * weeks + i, body, author, at })));
      github.now = `${at}T12:00:00Z`;
      return runner.run(options);
    },
    push(branch, change) {
      checkOut(branch);
      maintainer.edit('AGENTS.md', change);
      maintainer.commit();
      maintainer.git('push', '-q', 'origin', branch);
    },
    async addRuleOnMain(text) {
      checkOut('main');
      maintainer.write('.braindump/rule_overrides.jsonl', JSON.stringify({ text }));
      await maintainer.braindump(['generate']);
      maintainer.commit();
      maintainer.git('push', '-q', 'origin', 'main');
    },
    /** Ends the pull request and leaves its branch behind. */
    finish(state, mergeFlag) {
      if (mergeFlag) {
        checkOut('main');
        maintainer.git('merge', mergeFlag, `origin/${BRANCH}`);
        maintainer.commit();
        maintainer.git('push', '-q', 'origin', 'main');
      }
      const headRefOid = remote.git('rev-parse', BRANCH).trim();
      runner.host.write('pulls.json', JSON.stringify(runner.pulls().map((pull) => ({ ...pull, state, headRefOid }))));
    },
  };
}

function expectSuccess({ failed, log }) {
  expect(failed, log).toBe(false);
}

test('GitHub’s own parser accepts the workflow, and would notice a mistake', async () => {
  expect(await findErrors(WORKFLOW)).toEqual([]);
  expect(await findErrors(WORKFLOW.replace('vars.', 'variables.'))).not.toEqual([]);
  expect(await findErrors(WORKFLOW.replace('17 5 * * 1', '17 5 *'))).not.toEqual([]);
});

test('it runs often enough to keep its cache, which GitHub evicts after seven days', () => {
  const [, weekdays] = /cron: "\d+ \d+ \* \* ([\d,]+)"/.exec(WORKFLOW);
  expect(new Set(weekdays.split(',')).size).toBeGreaterThan(1);
});

test('without a source to install from, it names the variable and installs nothing', async () => {
  const { run, pulls } = await setUp();
  const { failed, log } = await run({ source: '' });
  expect(failed).toBe(true);
  expect(log).toContain('set the repository variable BRAINDUMP_SOURCE');
  expect(log).not.toContain('npm install');
  expect(pulls()).toEqual([]);
});

test('one pull request stays open, and keeps edits made on it and on the default branch', async () => {
  const { week, run, push, show, pulls, remote, host } = await setUp();
  const first = await week();
  expectSuccess(first);
  expect(first.log).toContain(
    'npm install --global --install-links --allow-git=all --allow-remote=all git+https://example.com/braindump.git#v1',
  );
  expect(pulls()).toMatchObject([{ head: BRANCH, base: 'main', body: expect.stringContaining('formatMoney') }]);
  expect(remote.git('diff', '--name-only', 'main', BRANCH)).toBe('.braindump/provenance.json\nAGENTS.md\n');

  push(BRANCH, reword);
  push('main', (text) => text.replace('# Shop', '# The shop'));
  expectSuccess(await week());
  for (const text of [EDITED, '# The shop', 'clock.now()']) expect(show(BRANCH)).toContain(text);
  expect(show(BRANCH)).not.toContain('toFixed');
  expect(pulls()).toMatchObject([{ comments: [expect.stringContaining('clock.now()')] }]);

  const [tip, before] = [remote.git('rev-parse', BRANCH), pulls()];
  host.remove('cache');
  expectSuccess(await run());
  expect(remote.git('rev-parse', BRANCH)).toBe(tip);
  expect(pulls()).toEqual(before);
});

test('in a conflict with the default branch it warns, picks no side and goes on', async () => {
  const { week, push, show, remote } = await setUp();
  await week();
  push(BRANCH, reword);
  push('main', (text) => `${text}A new last line.\n`);
  const second = await week();
  expectSuccess(second);
  expect(second.log).toContain('::warning::');
  expect(show(BRANCH)).toContain(EDITED);
  expect(show(BRANCH)).toContain('clock.now()');
  expect(show(BRANCH)).not.toContain('<<<<<<<');
  expect(remote.git('rev-list', '--count', `${BRANCH}..main`)).toBe('1\n');
});

describe('with the branch left behind', () => {
  test.each(['--no-ff', '--squash'])('after merge %s it starts from the default branch', async (mergeFlag) => {
    const { week, run, push, finish, show, pulls, remote } = await setUp();
    await week();
    push(BRANCH, reword);
    finish('merged', mergeFlag);
    expectSuccess(await run());
    await week();
    finish('merged', mergeFlag);
    const opened = pulls().length;
    push('main', (text) => text.replace(/^- .*clock\.now.*\n/m, ''));
    expectSuccess(await week());
    expect(show(BRANCH)).toContain(EDITED);
    expect(show(BRANCH)).toContain('logger.info()');
    expect(show(BRANCH)).not.toContain('clock.now()');
    expect(remote.git('rev-list', '--count', `main...${BRANCH}`)).toBe('1\n');
    expect(pulls().slice(opened)).toMatchObject([{ state: 'open' }]);
  });

  test.each([
    ['closed', undefined],
    ['merged', '--squash'],
  ])('an edit that a %s pull request did not take in goes into the next', async (state, mergeFlag) => {
    const { week, push, finish, show, pulls } = await setUp();
    await week();
    finish(state, mergeFlag);
    push(BRANCH, reword);
    expectSuccess(await week());
    expect(show(BRANCH)).toContain(EDITED);
    expect(pulls().map((pull) => pull.state)).toEqual([state, 'open']);
  });
});

test('a push that arrives during a run is not overwritten, and the next run has both', async () => {
  const { week, run, push, show, pulls } = await setUp();
  await week();
  expect(await week({ before: { run: () => push(BRANCH, reword) } })).toMatchObject({ failed: true, exitCode: 0 });
  expect(show(BRANCH)).toContain(EDITED);
  expect(pulls()[0].comments).toEqual([]);
  expectSuccess(await run());
  expect(show(BRANCH)).toContain(EDITED);
  expect(show(BRANCH)).toContain('clock.now()');
});

test('a pull request that could not be opened is opened by the next run, whatever forks call their branches', async () => {
  const { week, run, host, pulls } = await setUp();
  const forks = { number: 1, state: 'open', head: BRANCH, fork: true, comments: [] };
  host.write('pulls.json', JSON.stringify([forks]));
  host.write('refuse-create', '');
  expect((await week()).failed).toBe(true);
  host.remove('refuse-create');
  expectSuccess(await run());
  expect(pulls()).toMatchObject([forks, { state: 'open', head: BRANCH }]);
});

test('a failed run fails the job and still saves the cache', async () => {
  const { week, github, host, pulls } = await setUp();
  github.intercept = () => ({ status: 401, body: { message: 'Bad credentials' } });
  expect(await week()).toMatchObject({ failed: true, exitCode: 2 });
  expect(host.has('cache/traces/1.jsonl')).toBe(true);
  expect(pulls()).toEqual([]);
});

test('a run that fails in part fails the job, and what it wrote is still proposed', async () => {
  const { week, host, show, pulls } = await setUp();
  host.edit('braindump', (script) => `${script.replace('exec ', '')}exit 2\n`);
  expect(await week()).toMatchObject({ failed: true, exitCode: 2 });
  expect(show(BRANCH)).toContain('formatMoney');
  expect(pulls()).toMatchObject([{ state: 'open' }]);
});

test('a conflict in our own files is resolved, and both sides keep their rule', async () => {
  const { week, finish, addRuleOnMain, show, remote } = await setUp();
  await week();
  finish('merged', '--ff-only');
  await week();
  await addRuleOnMain('Sign each order.');
  const third = await week();
  expectSuccess(third);
  expect(third.log).toContain('CONFLICT');
  expect(third.log).not.toContain('::warning::');
  expect(show(BRANCH)).toContain('Sign each order. <!-- rule:2 -->');
  expect(
    show(BRANCH)
      .match(/rule:\d/g)
      .sort(),
  ).toEqual(['rule:1', 'rule:2', 'rule:3', 'rule:4']);
  expect(remote.git('rev-list', '--count', `${BRANCH}..main`)).toBe('0\n');
});
