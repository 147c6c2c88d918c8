import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { readDownloadState } from '../../src/history/store.js';
import { makeComment, startGitHub } from '../support/github-stand-in.js';
import { makeFolder, makeProject } from '../support/project.js';
import { makeSeries, toLines } from './support.js';

async function setUp(options = {}) {
  const github = await startGitHub({ comments: makeSeries(250), now: '2025-02-01T10:30:00Z', ...options });
  const project = makeProject({ '.braindump/config.toml': '[braindump]\n' });
  const download = (args = [], env = {}) =>
    project.braindump(['download', ...args], { env: { ...github.env, ...env } });
  const spawn = (env = {}) => project.spawn(['download'], { env: { ...github.env, ...env } });
  const state = () => readDownloadState(project.path('.braindump/data/1-download'));
  /** The stored comments and the requests made, after a download that must succeed. */
  async function succeed(args, env) {
    const before = github.requests.length;
    expect(await download(args, env)).toMatchObject({ exitCode: 0 });
    return { comments: state().comments, requests: github.requests.length - before };
  }
  return { github, project, download, spawn, state, succeed };
}

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

function forward(socket, port) {
  const target = connect(port, '127.0.0.1');
  socket.on('error', () => target.destroy());
  target.on('error', () => socket.destroy());
  socket.pipe(target).pipe(socket);
}

test('the cursor advances, survives without last_run.json, and is never ahead of the data', async () => {
  const { github, project, succeed } = await setUp();
  await succeed();
  expect(project.json('.braindump/last_run.json').last_download).toBe('2025-02-01T10:30:00Z');

  github.comments.push(makeComment({ pr: 1, body: 'Late', at: '2025-02-05' }));
  github.now = '2025-02-08T00:00:00Z';
  project.remove('.braindump/last_run.json');
  expect(await succeed()).toEqual({ comments: 251, requests: 2 });
  expect(project.json('.braindump/last_run.json').last_download).toBe('2025-02-08T00:00:00Z');

  project.remove('.braindump/data');
  expect(await succeed()).toEqual({ comments: 251, requests: 4 });
});

test('moving since earlier, in the config or by the flag, fills the gap', async () => {
  const { project, succeed } = await setUp();
  project.write('.braindump/config.toml', '[braindump]\nsince = 2025-01-11\n');
  expect(await succeed()).toMatchObject({ comments: 10 });
  project.write('.braindump/config.toml', '[braindump]\nsince = "2025-01-10"\n');
  expect(await succeed()).toMatchObject({ comments: 34 });
  expect(await succeed(['--since', '2024-12-01'])).toMatchObject({ comments: 250 });
});

test('a run through faults stores what a clean one does', async () => {
  const { github, state, succeed } = await setUp();
  await succeed();
  const { digest } = state();
  const faults = [{ status: 502 }, undefined, { cut: true }, { status: 429, headers: { 'retry-after': '0' } }];
  github.intercept = () => faults.shift();
  expect(await succeed(['--fresh'])).toEqual({ comments: 250, requests: 7 });
  expect(state().digest).toBe(digest);
});

test.each(['SIGINT', 'SIGKILL'])('after %s the next download resumes', async (signal) => {
  const { github, spawn, state, succeed } = await setUp();
  const child = spawn();
  github.intercept = (_, nth) => (nth === 2 && child.kill(signal) ? { status: 429 } : undefined);
  await child;
  expect(state()).toMatchObject({ comments: 100, complete: false });
  expect(await succeed()).toEqual({ comments: 250, requests: 3 });
});

test('a bad token, no network and a bad export each exit 2 with one remedy', async () => {
  const { project, download, state } = await setUp();
  const server = createServer();
  const closedPort = await listen(server);
  await once(server.close(), 'close');
  project.write('reviews.jsonl', `${toLines(makeSeries(2))}{"id":`);
  const cases = [
    [[], { GH_TOKEN: 'wrong-token' }, /rejected the token from GH_TOKEN/],
    [[], { GITHUB_API_URL: `http://127.0.0.1:${closedPort}` }, /Cannot reach 127.0.0.1.*--input/],
    [[], { HTTPS_PROXY: 'socks5://me:wrong-token@127.0.0.1' }, /HTTPS_PROXY must be/],
    [['--input', 'reviews.jsonl'], {}, /reviews.jsonl:3: /],
  ];
  for (const [args, env, remedy] of cases) {
    const { exitCode, stderr } = await download(args, env);
    expect({ exitCode, stderr }).toEqual({ exitCode: 2, stderr: expect.stringMatching(remedy) });
    expect(stderr).not.toMatch(/wrong-token|\n\s+at /);
  }
  expect(state()).toBeUndefined();
});

test('a fork without reviews names the setting', async () => {
  const { download } = await setUp({ comments: [], forkOf: 'upstream/shop' });
  expect((await download()).stderr).toMatch(/is a fork.*repo = "upstream\/shop"/);
});

test.skipIf(spawnSync('openssl', ['version']).error)(
  'HTTPS_PROXY is used, unless NO_PROXY names the host',
  async () => {
    const { github, spawn, state } = await setUp();
    const keys = makeFolder();
    const request =
      'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', request.split(' '), { cwd: keys.root, stdio: 'pipe' });
    const identity = { key: keys.read('key'), cert: keys.read('cert') };
    const apiPort = await listen(
      createTlsServer(identity, (socket) => forward(socket, new URL(github.env.GITHUB_API_URL).port)),
    );
    const tunnels = [];
    const proxy = createServer().on('connect', ({ url, headers }, socket) => {
      tunnels.push([url, headers.authorization]);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      forward(socket, apiPort);
    });
    const env = { GITHUB_API_URL: `https://127.0.0.1:${apiPort}`, HTTPS_PROXY: `127.0.0.1:${await listen(proxy)}` };
    const trusted = { ...env, NODE_EXTRA_CA_CERTS: keys.path('cert') };

    expect((await spawn({ ...trusted, NO_PROXY: '127.0.0.1' })).exitCode).toBe(0);
    expect(tunnels).toEqual([]);
    const before = github.requests.length;
    expect((await spawn(trusted)).exitCode).toBe(0);
    expect([state().comments, github.requests.length - before]).toEqual([250, 2]);
    expect(tunnels[0]).toEqual([`127.0.0.1:${apiPort}`, undefined]);
    expect((await spawn(env)).stderr).toMatch(/not trusted.*NODE_EXTRA_CA_CERTS/);
  },
);
