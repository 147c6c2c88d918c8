import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findEndpoint } from '../../src/history/github/endpoint.js';
import { makeFolder } from '../support/project.js';

/** With a stand-in `gh` whose token names the host it was asked about. */
function find(host, env, script = 'echo "gh-$4"') {
  const folder = makeFolder({ gh: `#!/bin/sh\n${script}\n` });
  chmodSync(folder.path('gh'), 0o755);
  return findEndpoint(host, { PATH: folder.root, ...env });
}

const ALL = { GH_TOKEN: 'gh', GITHUB_TOKEN: 'github', GH_ENTERPRISE_TOKEN: 'server' };
const SERVER = 'https://git.example/api/v3';

test.each([
  ['github.com', ALL, 'https://api.github.com', 'gh'],
  ['github.com', { GH_TOKEN: '', GITHUB_TOKEN: 'github\n' }, 'https://api.github.com', 'github'],
  ['github.com', { GH_ENTERPRISE_TOKEN: 'server' }, 'https://api.github.com', 'gh-github.com'],
  ['acme.ghe.com', ALL, 'https://api.acme.ghe.com', 'gh'],
  ['git.example', ALL, SERVER, 'server'],
  ['git.example', { GH_TOKEN: 'gh' }, SERVER, 'gh-git.example'],
  ['git.example', { GITHUB_TOKEN: 'github', GITHUB_SERVER_URL: 'https://git.example' }, SERVER, 'github'],
  ['git.example', { ...ALL, GITHUB_API_URL: 'https://api.example/' }, 'https://api.example', 'gh'],
  ['github.com', { GITHUB_API_URL: 'https://api.example' }, 'https://api.example', undefined],
])('%s with %j', async (host, env, apiUrl, token) => {
  const endpoint = await find(host, env);
  expect([endpoint.apiUrl, endpoint.token?.value]).toEqual([apiUrl, token]);
});

test('without a login, or without gh, there is no token', async () => {
  expect((await find('github.com', {}, 'echo no; exit 1')).token).toBeUndefined();
  expect((await findEndpoint('github.com', { PATH: makeFolder().root })).token).toBeUndefined();
});

test('a malformed token or address is refused without being shown', async () => {
  await expect(find('github.com', { GH_TOKEN: 'top\nsecret' })).rejects.toThrow(/^(?!.*secret).*GH_TOKEN/s);
  await expect(find('github.com', { GITHUB_API_URL: 'https://a:secret@api.example' })).rejects.toThrow(
    /^GITHUB_API_URL(?!.*secret)/,
  );
});
