import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseRemoteUrl } from '../../src/checkout/remotes.js';
import { makeFolder, makeProject } from '../support/project.js';
import { CLOCK, makeShop } from '../support/shop.js';

test('safe.directory may come from the environment, as in a container', async () => {
  const shop = await makeShop();
  // Git's own switch for treating every repository as someone else's.
  const env = { ...shop.github.env, GIT_TEST_ASSUME_DIFFERENT_OWNER: '1', GIT_CONFIG_NOSYSTEM: '1' };
  expect((await shop.spawn(['run'], { env })).exitCode).toBe(2);
  const trusting = { GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'safe.directory', GIT_CONFIG_VALUE_0: shop.root };
  expect((await shop.spawn(['run'], { env: { ...env, ...trusting } })).exitCode).toBe(0);
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
});

/** An `ssh` whose config gives every host this name. */
function sshResolvingTo(hostname) {
  const bin = makeFolder({
    ssh: `#!/bin/sh\n[ "$1" = -G ] && printf 'user git\\nhostname ${hostname}\\nport 22\\n'\n`,
  });
  chmodSync(bin.path('ssh'), 0o755);
  return { PATH: bin.root };
}

test.each([
  ['github.com.work', 'github.com', 'github.com'],
  ['github.com.work', undefined, 'github.com'],
  ['work.github.example', 'ssh.github.com', 'github.com'],
  ['work', 'code.example.com', 'code.example.com'],
  ['code.example.com-jane', 'code.example.com', 'code.example.com'],
  ['jane.code.example.com', 'code.example.com', 'code.example.com'],
  ['code.example.com', 'git-ssh.example.com', 'code.example.com'],
  ['code.example.com', '127.0.0.1', 'code.example.com'],
  ['github.company.example', undefined, 'github.company.example'],
  ['work', 'gitlab.com', undefined],
])('the SSH host %s, which stands for %s, is %s', async (alias, hostname, host) => {
  const env = hostname ? sshResolvingTo(hostname) : {};
  expect((await parseRemoteUrl(`git@${alias}:acme/shop.git`, 'github.com', env))?.host).toBe(host);
});

test('a run asks ssh about the alias in origin', async () => {
  const shop = await makeShop();
  shop.git('remote', 'set-url', 'origin', 'git@work.example:acme/shop.git');
  await shop.braindump(['download'], { env: { ...shop.github.env, ...sshResolvingTo('github.com') } });
  expect(shop.json('.braindump/data/1-download/state.json').source).toBe('github.com/acme/shop');
});

/** Refuses each rename so many times, as Windows does while a virus scanner has the file open. */
function refusingRenames(times) {
  const folder = makeFolder({
    'refuse.cjs': `const fs = require('node:fs');
const rename = fs.renameSync;
let refused = 0;
fs.renameSync = (from, to) => {
  if (refused++ < ${times}) throw Object.assign(new Error('rename ' + to), { code: ['EPERM', 'EBUSY'][refused % 2] });
  refused = 0;
  rename(from, to);
};
require('node:module').syncBuiltinESMExports();`,
  });
  return { NODE_OPTIONS: `--require ${folder.path('refuse.cjs')}` };
}

test('a rename that is refused for a moment is tried again, and one refused for good is an error', async () => {
  const shop = await makeShop();
  const run = (times, ...args) =>
    shop.spawn(['run', ...args], { env: { ...shop.github.env, ...refusingRenames(times) } });
  expect((await run(2)).exitCode).toBe(0);
  expect((await run(2, '--fresh')).exitCode).toBe(0);
  expect(await run(Infinity)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('run again') });
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
});

test('with no command, a repository that is not set up is told what to run first', async () => {
  const project = makeProject({ 'src/cart.ts': '' });
  const bare = async () => (await project.braindump([], { cwd: 'src' })).stderr;
  expect(await bare()).toMatch(/Usage: .*Run `braindump init` first/s);
  await project.braindump(['init', '--yes']);
  expect(await bare()).not.toContain('`braindump init` first');
});
