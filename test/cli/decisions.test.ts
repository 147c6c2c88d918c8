import { describe, expect, test } from 'vitest';
import { mineShop } from '../support/demo-history.js';
import { makeComment, startGitHub } from '../support/github-stand-in.js';
import { askedFor, CLOCK, makeShop } from '../support/shop.js';

const json = async (shop, ...args) => JSON.parse((await shop.braindump([...args, '--json'])).stdout);
const OVERRIDES = '.braindump/rule_overrides.jsonl';

describe('a dry run', () => {
  test('leaves no selection for generate, and no history of another repository', async () => {
    const shop = await mineShop();
    const before = await json(shop, 'status');
    expect((await json(shop, 'run', '--dry-run', '--max-rules', '2', '--input', '.git/export')).rules).toBe(2);
    shop.write('.git/other.json', JSON.stringify([makeComment({ pr: 1, body: CLOCK, repo: 'other/one' })]));
    expect((await shop.braindump(['run', '--dry-run', '--input', '.git/other.json'])).exitCode).toBe(0);
    expect(await json(shop, 'status')).toEqual(before);
    expect(await json(shop, 'generate')).toMatchObject({ rules: before.rules, files: [] });
  });

  test('stores no history, yet spares the first real run its requests', async () => {
    const shop = await makeShop({ comments: askedFor('Thanks!', { paths: Array(250).fill('README.md') }) });
    await shop.run('--dry-run');
    expect((await json(shop, 'status')).comments).toBe(0);
    shop.github.requests.length = 0;
    await shop.run();
    expect(shop.github.requests).toHaveLength(2);
    expect((await json(shop, 'status')).comments).toBe(259);
  });
});

test('generate writes the selection that group was given', async () => {
  const shop = await mineShop();
  await shop.braindump(['group', '--min-score', '0.8']);
  const { rules, removed } = await json(shop, 'generate');
  expect(rules).toBeGreaterThan(0);
  expect(removed.length).toBeGreaterThan(0);
  for (const { why } of removed) expect(why).toContain('below min_score, 0.8');
});

test('lookup sees an override before any run, and warns of a broken one', async () => {
  const shop = await mineShop();
  shop.write(OVERRIDES, '{"id":1,"drop":true}\n');
  expect((await shop.braindump(['lookup', '1'])).stdout).toContain('Not written: an override drops it');
  expect((await json(shop, 'lookup')).rules.map(({ id }) => id)).not.toContain(1);
  shop.write(OVERRIDES, '{"id":1,\n');
  expect(await shop.braindump(['lookup', '1'])).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('jsonl:1'),
  });
});

test('a note pins its rule only while it is there', async () => {
  const shop = await mineShop();
  const [original, { id }] = [shop.read('AGENTS.md'), shop.rule('formatMoney')];
  shop.edit('AGENTS.md', (text) => text.replace(`rule:${id} -->\n`, '$&  - Not in exports.\n'));
  await shop.run();
  expect(shop.rule('formatMoney').edited).toBe(true);
  shop.write('AGENTS.md', original);
  await shop.run();
  expect(shop.rule('formatMoney').edited).toBeUndefined();
});

test('a renamed heading stays, and pins nothing', async () => {
  const shop = await mineShop();
  shop.edit('AGENTS.md', (text) => text.replace(`## ${shop.rule('formatMoney').heading}`, '## House style'));
  const renamed = shop.read('AGENTS.md');
  await shop.run();
  expect([shop.read('AGENTS.md'), shop.rule('formatMoney').heading]).toEqual([renamed, 'House style']);
  expect((await json(shop, 'run', '--from', 'group', '--min-score', '1')).rules).toBe(0);
});

test('after an export, no later stage contacts GitHub', async () => {
  const github = await startGitHub({ repo: 'example/shop' });
  const shop = await mineShop({ change: (comment) => ({ ...comment, author_association: 'NONE' }) });
  const { exitCode } = await shop.braindump(['run', '--from', 'synthesize', '--fresh'], { env: github.env });
  expect([exitCode, github.requests]).toEqual([0, []]);
});

test('in a fresh clone, generate applies an override from the committed files', async () => {
  const shop = await mineShop();
  const { mined } = shop.json('.braindump/provenance.json');
  shop.remove('.braindump/data');
  shop.write(OVERRIDES, `{"id":${shop.rule('formatMoney').id},"drop":true}\n`);
  expect((await json(shop, 'generate')).removed).toHaveLength(1);
  expect(shop.read('AGENTS.md')).not.toContain('formatMoney');
  expect(shop.json('.braindump/provenance.json').mined).toEqual(mined);
});

test('lookup -l . lists the top file wherever output.root puts it', async () => {
  const shop = await mineShop();
  shop.write('.braindump/config.toml', '[output]\nroot = "src"\n');
  await shop.run();
  expect(new Set((await json(shop, 'lookup', '-l', '.')).rules.map(({ file }) => file))).toEqual(
    new Set(['src/AGENTS.md']),
  );
});
