import toml from '@iarna/toml';
import { expect, test } from 'vitest';
import { makeFolder } from '../support/project.js';
import { installCli } from './stand-in-cli.js';
import { makeRuns, makeThreads } from './support.js';

const UNRELATED = {
  GH_TOKEN: 'unrelated',
  GITHUB_TOKEN: 'unrelated',
  NPM_TOKEN: 'unrelated',
  ANTHROPIC_API_KEY: 'unrelated',
  ANTHROPIC_ADMIN_KEY: 'unrelated',
  OPENAI_API_KEY: 'unrelated',
  AWS_SECRET_ACCESS_KEY: 'unrelated',
  AZURE_CLIENT_SECRET: 'unrelated',
  CLAUDECODE: 'unrelated',
};

/** How the CLI was called from a shell with these variables, by someone with these files at home. */
async function callWith(model, login, files = {}) {
  const cli = installCli(model === 'codex' ? 'codex' : 'claude', 'process.exitCode = 1;');
  const env = { ...cli.env, ...UNRELATED, ...login, HOME: makeFolder(files).root };
  await makeRuns({ model, env }).extract(makeThreads(1));
  const [call] = cli.calls();
  expect(call.env).toMatchObject(login);
  expect(Object.values(call.env)).not.toContain('unrelated');
  return call;
}

test.each([
  ['claude-code', { CLAUDE_CODE_USE_BEDROCK: '1', AWS_PROFILE: 'work', AWS_SECRET_ACCESS_KEY: 'a', AWS_REGION: 'b' }],
  ['claude-code', { CLAUDE_CODE_USE_VERTEX: '1', CLOUD_ML_REGION: 'a', ANTHROPIC_VERTEX_PROJECT_ID: 'b' }],
  ['claude-code', { CLAUDE_CODE_USE_VERTEX: 'true', GOOGLE_APPLICATION_CREDENTIALS: '/key.json' }],
  ['claude-code', { CLAUDE_CODE_USE_FOUNDRY: '1', ANTHROPIC_FOUNDRY_RESOURCE: 'a', AZURE_CLIENT_SECRET: 'b' }],
  ['claude-code', { ANTHROPIC_AUTH_TOKEN: 'a', ANTHROPIC_CUSTOM_HEADERS: 'b: c', CLAUDE_CODE_USE_BEDROCK: '0' }],
  ['claude-code', { ANTHROPIC_BASE_URL: 'http://127.0.0.1:9', ANTHROPIC_API_KEY: 'for-the-gateway' }],
  ['claude-code', { CLAUDE_CODE_CLIENT_CERT: 'a', CLAUDE_CODE_CLIENT_KEY: 'b', CLAUDE_CODE_GIT_BASH_PATH: 'c' }],
  ['codex', { CODEX_ACCESS_TOKEN: 'a', CODEX_CA_CERTIFICATE: 'b' }],
  ['codex', { OPENAI_BASE_URL: 'http://127.0.0.1:9', OPENAI_API_KEY: 'for-the-gateway' }],
])('%s gets the login %j and no other secret', async (model, login) => {
  expect((await callWith(model, login)).env).not.toHaveProperty('GITHUB_TOKEN');
});

test("a cloud that Claude Code's settings switch on gets its keys from the shell", async () => {
  const files = { '.claude/settings.json': '{"env": {"CLAUDE_CODE_USE_BEDROCK": "1"}}' };
  expect((await callWith('claude-code', { AWS_SECRET_ACCESS_KEY: 'a' }, files)).env.AWS_SECRET_ACCESS_KEY).toBe('a');
});

test('codex keeps the provider and login of its config, and nothing else of it', async () => {
  const config = `profile = "work"
cli_auth_credentials_store = "keyring"
[profiles.work]
model = "company-model"
model_provider = "company"
[model_providers.company]
base_url = "http://127.0.0.1:9"
env_key = "COMPANY_KEY"
env_http_headers = { X-Team = "TEAM" }
http_headers = { X-Pass = "in-the-file" }
[mcp_servers.tool]
command = "tool"
`;
  const { args, env } = await callWith('codex', { COMPANY_KEY: 'a', TEAM: 'b' }, { '.codex/config.toml': config });
  const settings = toml.parse(args.filter((_, at) => args[at - 1] === '-c').join('\n'));
  expect(settings).toEqual({
    cli_auth_credentials_store: 'keyring',
    model: 'company-model',
    model_provider: 'company',
    model_providers: { company: expect.objectContaining({ base_url: 'http://127.0.0.1:9', env_key: 'COMPANY_KEY' }) },
  });
  expect(env[settings.model_providers.company.env_http_headers['X-Pass']]).toBe('in-the-file');
  expect(args).toContain('--ignore-user-config');
  expect(args.join()).not.toContain('in-the-file');
});

test('a codex config that cannot be read stops the run before another account is used', async () => {
  const cli = installCli('codex', '');
  const env = { ...cli.env, CODEX_HOME: makeFolder({ 'config.toml': 'key = "secret' }).root };
  await expect(makeRuns({ model: 'codex', env }).extract(makeThreads(1))).rejects.toThrow(
    /config.toml:1: (?!.*secret)/s,
  );
  expect(cli.calls()).toEqual([]);
});
