import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { runProgram } from '../../src/cli/main.js';

export const PROGRAM = fileURLToPath(new URL('../../bin/braindump.js', import.meta.url));

/** Port 9 on loopback answers nothing, so a test that forgets its stand-in reaches no real service. */
export const BARE_ENV = {
  PATH: process.env.PATH,
  HOME: tmpdir(),
  GIT_CONFIG_GLOBAL: '/dev/null',
  GITHUB_API_URL: 'http://127.0.0.1:9',
  NO_COLOR: '1',
};

const GIT_SETTINGS = ['user.name=Test', 'user.email=test@example.com', 'maintenance.auto=false'];

async function runInProcess(args, env, cwd, input) {
  const printed = { stdout: '', stderr: '' };
  const stream = (name) => ({
    write(text) {
      printed[name] += text;
    },
  });
  const openStdin = () => Readable.from([Buffer.from(input)]);
  const io = { env, cwd, openStdin, stdout: stream('stdout'), stderr: stream('stderr'), onInterrupt() {} };
  const exitCode = await runProgram(args, io);
  return { exitCode, stdout: printed.stdout.replace(/\n$/, ''), stderr: printed.stderr.replace(/\n$/, '') };
}

/** A throwaway folder, removed when the test ends. */
export function makeFolder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'braindump-test-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const folder = {
    root,
    path: (name) => join(root, name),
    has: (name) => existsSync(join(root, name)),
    read: (name) => readFileSync(join(root, name), 'utf8'),
    json: (name) => JSON.parse(folder.read(name)),
    write(name, content) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content);
    },
    edit: (name, change) => folder.write(name, change(folder.read(name))),
    remove: (name) => rmSync(join(root, name), { recursive: true, force: true }),
    git: (...args) =>
      execFileSync('git', [...GIT_SETTINGS.flatMap((setting) => ['-c', setting]), ...args], {
        cwd: root,
        env: BARE_ENV,
        encoding: 'utf8',
        stdio: 'pipe',
      }),
    commit() {
      folder.git('add', '-A');
      folder.git('commit', '-q', '--allow-empty', '-m', 'Change');
    },
    /** Runs a command in this process. A failure does not throw: check `exitCode`. */
    braindump: (args, { env = {}, cwd = '.', input = '' } = {}) =>
      runInProcess(args, { ...BARE_ENV, ...env }, join(root, cwd), input),
    /** The same with the built program, for what takes a real process: signals, proxies, exit statuses. */
    spawn: (args, { env = {}, cwd = '.', input = '' } = {}) =>
      execa(process.execPath, [PROGRAM, ...args], {
        cwd: join(root, cwd),
        env: { ...BARE_ENV, ...env },
        extendEnv: false,
        reject: false,
        input,
      }),
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}

/** A throwaway git repository of acme/shop with these files committed. */
export function makeProject(files = {}) {
  const project = makeFolder(files);
  project.git('init', '-q', '-b', 'main', '--template=');
  project.git('remote', 'add', 'origin', 'https://github.com/acme/shop.git');
  project.commit();
  return project;
}
