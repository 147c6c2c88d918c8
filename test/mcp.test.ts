import { symlinkSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { mineShop } from './support/demo-history.js';
import { BARE_ENV, makeFolder, makeProject, PROGRAM } from './support/project.js';

async function connect(cwd) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [PROGRAM, 'mcp'], cwd, env: BARE_ENV }),
  );
  onTestFinished(() => client.close());
  const call = async (name, input) => {
    const { content, isError } = await client.callTool({ name, arguments: input });
    return `${isError ? 'ERROR ' : ''}${content[0].text}`;
  };
  return { client, call };
}

test('the read-only tools answer from the committed files, in any folder of the repository', async () => {
  const shop = await mineShop();
  shop.remove('.braindump/data');
  const { client, call } = await connect(shop.path('src/cart'));
  const { tools } = await client.listTools();
  expect(tools.map(({ name, annotations }) => [name, annotations.readOnlyHint])).toEqual([
    ['rules_for_paths', true],
    ['search_rules', true],
    ['explain_rule', true],
    ['review_changes', true],
  ]);

  const forApi = await call('rules_for_paths', { paths: ['src/api/not-yet-written.ts'] });
  expect(forApi).toMatch(/^- Rule \d+ \(src\/api\): .*clock\.now/s);
  expect(await call('rules_for_paths', { paths: [shop.path('src/api/orders.ts')] })).toBe(forApi);
  const elsewhere = makeFolder();
  symlinkSync(shop.root, elsewhere.path('link'));
  expect(await call('rules_for_paths', { paths: [elsewhere.path('link/src/api/new.ts')] })).toBe(forApi);
  const forCart = await call('rules_for_paths', { paths: ['src/cart/summary.ts'] });
  expect(forCart).toContain('formatMoney');
  expect(forCart).not.toContain('ApiError');

  const { id, text, source_comments } = shop.rule('formatMoney');
  expect(await call('search_rules', { query: 'formatmoney' })).toBe(`- Rule ${id}: ${text}`);
  expect(await call('search_rules', { query: 'zebra' })).toContain('No rule matches');
  const explanation = await call('explain_rule', { id });
  for (const fact of [text, 'In force', ...source_comments.map(({ url }) => url)]) expect(explanation).toContain(fact);
  expect(shop.has('.braindump/data')).toBe(false);
});

test('it sees an edited bullet and a rewritten rulebook without a restart, and quotes no comment', async () => {
  const shop = await mineShop();
  const { call } = await connect(shop.root);
  const { id, text } = shop.rule('formatMoney');
  expect(await call('explain_rule', { id })).not.toContain('forgot about yen');

  shop.edit('AGENTS.md', (file) => file.replace(text, 'Show prices through `formatMoney()`.'));
  expect(await call('search_rules', { query: 'formatMoney' })).toBe(
    `- Rule ${id}: Show prices through \`formatMoney()\`.`,
  );

  const added = { text: 'Name zebras kindly.', example_good: 'const marty = zebra();' };
  shop.write('.braindump/rule_overrides.jsonl', `{"id": ${id}, "drop": true}\n${JSON.stringify(added)}\n`);
  expect(await call('explain_rule', { id })).toContain('Not in force');
  await shop.run();
  expect(await call('search_rules', { query: 'formatMoney' })).toContain('No rule matches');
  expect(await call('explain_rule', { id })).toContain('Not in force');
  expect(await call('search_rules', { query: 'zebra' })).toMatch(/kindly.*Good:\s+const marty/s);
});

test("review_changes checks the working tree, also by people's own bullets", async () => {
  const shop = await mineShop();
  shop.edit('AGENTS.md', (text) => text.replace('<!-- /braindump', '- Never call `eval()`.\n\n$&'));
  shop.write('src/late.ts', 'eval(Date.now());\n');
  const { call } = await connect(shop.root);
  expect(await call('rules_for_paths', { paths: ['src/late.ts'] })).toContain('Never call `eval()`.');
  expect((await call('review_changes', {})).match(/src\/late.ts:1/g)).toHaveLength(2);
  expect(await call('review_changes', { base: 'nowhere' })).toMatch(/^ERROR /);
});

test('a bad call or a missing or broken rulebook fails that call only', async () => {
  const project = makeProject();
  const { call } = await connect(project.root);
  expect(await call('explain_rule', { id: 1 })).toMatch(/^ERROR .*Run `braindump run`/);
  project.write('.braindump/provenance.json', '{"version": 1,');
  expect(await call('explain_rule', { id: 1 })).toMatch(/^ERROR .*not valid JSON/);
  project.write(
    '.braindump/provenance.json',
    '{"version": 1, "repo": "acme/shop", "rules": {"1": {"text": "Be kind."}}}',
  );
  expect(await call('explain_rule', { id: 2 })).toMatch(/^ERROR There is no rule 2/);
  expect(await call('explain_rule', { id: 'one' })).toMatch(/^ERROR /);
  expect(await call('rules_for_paths', { paths: ['../other/a.ts'] })).toMatch(/^ERROR .*outside the repository/);
  expect(await call('explain_rule', { id: 1 })).toContain('Be kind.');
});

test('it prints nothing of its own, and ends when its input does', async () => {
  expect(await makeProject().braindump(['mcp'])).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
});
