import { expect, test } from 'vitest';
import { makeProject } from '../support/project.js';
import { makeShop } from '../support/shop.js';

async function expectRefusal(project, args, message) {
  const before = project.git('status', '--porcelain', '--ignored');
  const { exitCode, stderr, stdout } = await project.braindump(args, { env: project.github?.env });
  expect(stderr).toMatch(message);
  expect([exitCode, stdout, stderr.split('\n').length]).toEqual([2, '', 1]);
  expect(project.git('status', '--porcelain', '--ignored')).toBe(before);
}

test('a bad flag gets one message with its remedy', async () => {
  const shop = await makeShop();
  await expectRefusal(shop, ['run', '--since', '2024-02-30'], /--since.*YYYY-MM-DD/);
  await expectRefusal(shop, ['run', '--min-score', '5'], /--min-score.*0 to 1/);
  await expectRefusal(shop, ['run', '--max-rule', '5'], /Did you mean --max-rules/);
  await expectRefusal(shop, ['run', '--from', 'start'], /download, extract/);
  await expectRefusal(shop, ['run', '--repo', '../up'], /--repo.*owner\/name/);
  await expectRefusal(shop, ['run', '--model', 'anthropic:some-model'], /ANTHROPIC_API_KEY/);
  await expectRefusal(shop, ['extract', '--random'], /--limit/);
  expect(shop.github.requests).toEqual([]);
});

test.each([
  ['config.toml', '[braindump]\n\nmin_scor = 1\n', /config.toml:3: .*Did you mean "min_score"/],
  ['rule_overrides.jsonl', '\n{"id": 1}\n', /rule_overrides.jsonl:2: "text" is missing/],
  ['provenance.json', '{"version": 2, "repo": "acme/shop", "rules": {}}', /provenance.json:1: .*newer braindump/],
  ['provenance.json', '{\n<<<<<<< HEAD\n}', /provenance.json:2: unresolved git conflict/],
  [
    'provenance.json',
    '{"version": 1, "repo": "a/b", "rules": {"1": {"text": "x", "file": "../out.md"}}}',
    /"file" of rule 1/,
  ],
])('a bad %s is named, and left as it is', async (name, content, message) => {
  const shop = await makeShop({ files: { [`.braindump/${name}`]: content } });
  await expectRefusal(shop, ['run', '--fresh'], message);
});

test('a bad export leaves no trace of a first run', async () => {
  const project = makeProject({ 'export.json': '[{"id": ' });
  await expectRefusal(project, ['run', '--yes', '--input', 'export.json'], /export\.json/);
  await expectRefusal(project, ['run', '--repo', 'acme/shop', '--input', 'export.json'], /export\.json/);
});

test('a bad export does not cost the stored history under --fresh', async () => {
  const shop = await makeShop({ files: { 'export.json': 'nonsense' } });
  await shop.run();
  expect((await shop.attempt('run', '--fresh', '--input', 'export.json')).exitCode).toBe(2);
  expect(JSON.parse((await shop.attempt('status', '--json')).stdout).comments).toBe(9);
});

test('an origin that is not on GitHub names the setting', async () => {
  const shop = await makeShop();
  shop.git('remote', 'set-url', 'origin', 'https://gitlab.com/acme/shop.git');
  await expectRefusal(shop, ['run'], /repo = "owner\/name"/);
});
