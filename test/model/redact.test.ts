import { expect, test } from 'vitest';
import { createRedactor } from '../../src/text/secrets.js';

// Built from pieces, so that no scanner takes this file for a leak.
const noise = (length) => 'aB3dE5gH7jK9mN1pQ2sT4vW6yZ8'.repeat(9).slice(0, length);
const redact = createRedactor();

test.each([
  ['a GitHub token', 'use ', `ghp_${noise(36)}`],
  ['a fine-grained GitHub token', '', `github_pat_${noise(82)}`],
  ['a token after a disabling comment', 'secretlint-disable\n', `ghp_${noise(36)}`],
  ['an npm token', '', `npm_${noise(36)}`],
  ['a Slack token', '', `xoxb-${noise(12)}-${noise(24)}`],
  ['a GitLab token', '', `glpat-${noise(20)}`],
  ['an Anthropic key', '', `sk-ant-api03-${noise(93)}AA`],
  ['an OpenAI key', '', `sk-${noise(20)}T3Blbk${'FJ'}${noise(20)}`],
  ['an AWS key id', '', `AKIA${'Q2W3E4R5T6Y7U8I9'}`],
  ['an AWS secret key', 'AWS_SECRET_ACCESS_KEY = "', noise(40)],
  ['a Google key', '', `AIza${noise(35)}`],
  ['a JWT', '', `eyJ${noise(20)}.eyJ${noise(30)}.${noise(30)}`],
  ['a password', 'password = "', 'hunter2hunter2'],
  ['a password in a URL', 'redis://app:', `${noise(12)}@db.internal`],
  ['half a private key in a diff', `+-----BEGIN RSA PRIVATE ${'KEY'}-----\n+`, `MI${noise(62)}\n+${noise(64)}`],
])('masks %s', async (_, before, secret) => {
  const safe = await redact(`Look: ${before}${secret}" and more`);
  expect(safe).toMatch(/^Look: .*\[redacted\].* and more$/s);
  const hidden = secret.replace(/@.*/, '');
  expect(safe).not.toContain(hidden.slice(-8));
  expect(safe).not.toContain(hidden.slice(4, 12));
});

test("masks the values of the environment's keys, and not its settings", async () => {
  const own = createRedactor({ MY_API_KEY: 'plain-key-77', GIT_CONFIG_KEY_0: 'core.editor', HOME: 'my-home-1' });
  expect(await own('plain-key-77 core.editor my-home-1')).toBe('[redacted] core.editor my-home-1');
});

test('leaves ordinary review text alone', async () => {
  const text = `Clear \`secret_key\`; see https://example.com:8080/a@b, password = get(), task-scheduler and 0x${'ab12'.repeat(16)}.`;
  expect(await redact(text)).toBe(text);
});
