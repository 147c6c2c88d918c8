import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { installCli } from './stand-in-cli.js';
import { makeRuns, makeThread, makeThreads } from './support.js';

const print = (value) => `console.log(${JSON.stringify(JSON.stringify(value))});`;
const answer = (rule) => ({ lessons: [{ comment: '1a', rule, why: null, category: 'style', kind: 'project' }] });
const result = { type: 'result', subtype: 'success', is_error: false, result: '' };

test('claude-code runs in an empty folder, with no tools, no keys and no way to attach a file', async () => {
  const usage = { input_tokens: 10, cache_read_input_tokens: 90, output_tokens: 20 };
  const structured_output = answer('Mark it `\\u0040internal`');
  const cli = installCli(
    'claude',
    print([{ type: 'system' }, { ...result, structured_output, usage, total_cost_usd: 0.02 }]),
  );
  const runs = makeRuns({ model: 'claude-code:sonnet', env: cli.env, guidance: 'See @notes.md' });
  const run = await runs.extract([makeThread(1, 'Mark it `@internal`, as in @docs/notes.txt')]);
  expect(run.lessons).toMatchObject([{ text: 'Mark it `@internal`.' }]);
  expect(run.usage).toEqual({ calls: 1, inputTokens: 100, outputTokens: 20, dollars: 0.02 });

  const [{ args, stdin, cwd, files, env }] = cli.calls();
  const after = (flag) => args[args.indexOf(flag) + 1];
  expect([after('--tools'), after('--model')]).toEqual(['', 'sonnet']);
  expect(args).toEqual(
    expect.arrayContaining(['-p', '--safe-mode', '--strict-mcp-config', '--no-session-persistence']),
  );
  expect(JSON.parse(after('--json-schema'))).not.toHaveProperty('$schema');
  expect(stdin).toContain('\\u0040docs/notes.txt');
  expect(stdin + args.join()).not.toContain('@');
  expect(env).toMatchObject({ CLAUDE_CODE_DISABLE_ATTACHMENTS: '1', BRAINDUMP_NESTED: '1' });
  expect(JSON.stringify(env)).not.toContain('-1234');
  expect([files, existsSync(cwd)]).toEqual([[], false]);
});

test('claude-code is held to max_cost by the costs that it reports', async () => {
  const cli = installCli('claude', print({ ...result, structured_output: { lessons: [] }, total_cost_usd: 0.3 }));
  const run = await makeRuns({ model: 'claude-code', env: cli.env, maxCost: 1 }).extract(makeThreads(450));
  expect(run.failures).toEqual([expect.stringContaining('max_cost')]);
  expect(run.usage.dollars).toBeCloseTo(0.6);
});

test('codex runs read-only and answers through a file', async () => {
  const cli = installCli(
    'codex',
    `JSON.parse(fs.readFileSync(args[args.indexOf('--output-schema') + 1])).properties.lessons.items;
    fs.writeFileSync(args[args.indexOf('-o') + 1], ${JSON.stringify(JSON.stringify(answer('Round last')))});
    ${print({ type: 'turn.completed', usage: { input_tokens: 50, cached_input_tokens: 5, output_tokens: 7 } })}`,
  );
  const run = await makeRuns({ model: 'codex:gpt-6-luna', env: cli.env }).extract([makeThread(1, 'Round last')]);
  expect(run.lessons).toMatchObject([{ text: 'Round last.' }]);
  expect(run.usage).toEqual({ calls: 1, inputTokens: 50, outputTokens: 7, dollars: null });
  const [{ args, files, env }] = cli.calls();
  expect(args.join(' ')).toMatch(/^exec .*--ignore-user-config -s read-only --disable shell_tool .* -m gpt-6-luna -$/);
  expect([files, env.GITHUB_TOKEN]).toEqual([[], undefined]);
});

test.each([
  ['claude-code', 'claude', print({ ...result, is_error: true, result: 'Not logged in' }), 'Not logged in'],
  ['claude-code', 'claude', 'console.error("unknown option --safe-mode");', 'unknown option'],
  ['codex', 'codex', print({ type: 'turn.failed', error: { message: 'usage limit reached' } }), 'usage limit'],
])('a failing %s stops the run with its own words', async (model, command, script, words) => {
  const cli = installCli(command, `${script} process.exitCode = 1;`);
  const run = await makeRuns({ model, env: cli.env, concurrency: 1 }).extract(makeThreads(200));
  expect(run.failures).toEqual([expect.stringContaining(words)]);
  expect(cli.calls()).toHaveLength(1);
});
