import { lint } from 'markdownlint/sync';
import { check } from 'prettier';
import { expect, test } from 'vitest';
import { makeShop, ORDER } from '../support/shop.js';

const LONG_RULE =
  'Keep the handlers of one resource together in one file, and name that file after the resource it serves.';

async function setUp(files) {
  const shop = await makeShop({ files });
  shop.remove('.braindump');
  shop.commit();
  await shop.attempt('init', '--yes', '--workflow', '--review-workflow');
  shop.edit('.braindump/config.toml', (text) => text.replace('also = []', 'also = ["copilot", "claude"]'));
  shop.override({ text: LONG_RULE });
  await shop.run();
  return shop;
}

test.each([
  [{}],
  [{ useTabs: true, printWidth: 120, singleQuote: true }],
  [{ tabWidth: 4, printWidth: 60, proseWrap: 'always', bracketSpacing: false }],
])('a repository that passed Prettier with %j still passes after init and two runs', async (options) => {
  const shop = await setUp({ '.prettierrc': JSON.stringify(options) });
  shop.review(ORDER);
  await shop.run();
  const files = shop.changedFiles().filter((path) => /\.(?:json|md|yml)$/.test(path));
  expect(files).toEqual(expect.arrayContaining(['.braindump/provenance.json', 'AGENTS.md', 'CLAUDE.md']));
  for (const filepath of files) expect(await check(shop.read(filepath), { ...options, filepath }), filepath).toBe(true);
});

test.each([[{ default: true }], [{ MD004: { style: 'asterisk' }, MD013: { line_length: 60 } }]])(
  'a repository that passed markdownlint with %j still passes',
  async (config) => {
    const shop = await setUp({ '.markdownlint.json': JSON.stringify(config), 'AGENTS.md': '# Mine\n' });
    const files = shop.changedFiles().filter((path) => path.endsWith('.md'));
    const faults = lint({ config, strings: Object.fromEntries(files.map((path) => [path, shop.read(path)])) });
    expect(shop.read('AGENTS.md')).toContain(LONG_RULE);
    expect(
      Object.entries(faults).flatMap(([path, list]) => list.map(({ ruleNames }) => `${path} ${ruleNames[0]}`)),
    ).toEqual([]);
  },
);
