import { expect, test } from 'vitest';
import { makeComment, startGitHub } from '../support/github-stand-in.js';
import { makeProject } from '../support/project.js';

const comments = Array.from({ length: 450 }, (_, index) =>
  makeComment({ pr: 1, body: 'Thanks.', at: Date.UTC(2025, 0, 1, index) }),
);

test('requests are folded under their stage, and the totals match what GitHub saw', async () => {
  const github = await startGitHub({ comments });
  const project = makeProject();
  await project.braindump(['run', '--yes'], { env: github.env });
  const { stdout } = await project.braindump(['trace']);
  const pages = github.requests.filter(({ path }) => path.endsWith('/pulls/comments')).length;
  expect(stdout).toMatch(
    new RegExp(`^run .*\n├─ download .*450 comments.*\n(│.*\n)*│  .─ GET /pulls/comments ×${pages} `, 'm'),
  );
  expect(stdout).toMatch(/^└─ generate /m);
  expect(stdout).toContain(`GitHub: ${github.requests.length} requests\nModel: no calls`);
  expect(stdout).not.toMatch(/failure|Unfinished/);
  expect(project.read('.braindump/data/traces/1.jsonl')).not.toContain(github.token);
});

test('a request that had to be sent again counts as a retry, not a failure', async () => {
  const github = await startGitHub({ comments, intercept: (_, nth) => (nth === 2 ? { status: 502 } : undefined) });
  const project = makeProject();
  await project.braindump(['download', '--yes'], { env: github.env });
  const { stdout } = await project.braindump(['trace']);
  expect(stdout).toMatch(/GET .* 1 retry$.*^Retries: 1$/ms);
  expect(stdout).not.toContain('failure');
});

test('a failed run shows the request that failed it', async () => {
  const github = await startGitHub();
  const project = makeProject();
  await project.braindump(['run', '--yes'], { env: { ...github.env, GH_TOKEN: 'a-wrong-token' } });
  const { stdout, exitCode } = await project.braindump(['trace']);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/^First failure, in run > download > GET \S+: .*token/m);
});

test('a killed run shows where it stopped, even with a torn last line', async () => {
  const github = await startGitHub({ comments });
  const project = makeProject();
  const running = project.spawn(['run', '--yes'], { env: github.env });
  github.intercept = (_, nth) => void (nth === 3 && running.kill('SIGKILL'));
  expect((await running).signal).toBe('SIGKILL');
  project.edit('.braindump/data/traces/1.jsonl', (text) => `${text}{"event":"end","sp`);
  expect((await project.braindump(['trace'])).stdout).toMatch(/^Unfinished: .* in run > download > GET /m);
  const json = JSON.parse((await project.braindump(['trace', '--json'])).stdout);
  expect(json).toMatchObject({ totals: { requests: 3 }, first_failure: null });
});

test('before any run it says what to do', async () => {
  const result = await makeProject().braindump(['trace']);
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('Run `braindump run` first') });
});
