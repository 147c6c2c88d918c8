import { expect, test } from 'vitest';
import { makeProject } from '../support/project.js';
import { CLOCK, CLOSE, MONEY, makeShop, minedShop, ORDER } from '../support/shop.js';

const findingsOf = async (shop) => JSON.parse((await shop.braindump(['check', '--json'])).stdout).findings;

test("a run in a contributor's fork goes on with the repository that the rules came from", async () => {
  const shop = await minedShop();
  shop.git('remote', 'set-url', 'origin', 'https://github.com/contributor/shop.git');
  shop.loseCache();
  expect((await shop.run()).stderr).toContain('The rules come from acme/shop');
  expect(shop.changedFiles()).toEqual([]);
});

test('a bullet outside the fence is not written a second time', async () => {
  const shop = await minedShop();
  const bullet = shop.bulletOf(MONEY);
  shop.edit('AGENTS.md', (text) => text.replace(bullet, '').replace(CLOSE, `${CLOSE}\n\n${bullet}`));
  shop.commit();
  await shop.run();
  await shop.run();
  expect(shop.read('AGENTS.md').split(MONEY)).toHaveLength(2);
  expect((await shop.braindump(['lookup', '--for', 'src/cart.ts'])).stdout).toContain(MONEY);
});

test('a section pasted with no-break spaces still holds its rules', async () => {
  const shop = await minedShop({ config: '[braindump]\nmax_rules\u00A0=\u00A050\n' });
  shop.edit('AGENTS.md', (text) => text.replaceAll(' ', '\u00A0'));
  shop.commit();
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);
});

test('check flags a doubled and an unknown marker', async () => {
  const shop = await minedShop();
  const bullet = shop.bulletOf(MONEY);
  shop.edit('AGENTS.md', (text) => text.replace(bullet, `${bullet}${bullet}- Something else. <!-- rule:99 -->\n`));
  expect((await findingsOf(shop)).filter(({ kind }) => kind === 'stray-marker')).toHaveLength(2);
});

test.each([
  ['git ignores', { '.gitignore': 'AGENTS.md\n' }, /ignores/],
  ['an override hides from Codex', { 'AGENTS.override.md': '# Mine\n' }, /Codex/],
])('the run and check name an agent file that %s', async (_name, files, problem) => {
  const shop = await makeShop({ files });
  expect((await shop.run()).stderr).toMatch(problem);
  expect(await findingsOf(shop)).toMatchObject([{ problem: expect.stringMatching(problem) }]);
});

test('a CLAUDE.md that is a copy of AGENTS.md is no finding and gets no bridge', async () => {
  const shop = await minedShop();
  shop.write('CLAUDE.md', shop.read('AGENTS.md'));
  shop.commit();
  expect(await findingsOf(shop)).toEqual([]);
  shop.write('.braindump/config.toml', '[output]\nalso = ["claude"]\n');
  shop.review(ORDER);
  await shop.run();
  await shop.run();
  expect(shop.read('CLAUDE.md')).not.toContain('@AGENTS.md');
});

test('a rule stays when its helper moves into a submodule', async () => {
  const shop = await minedShop();
  const library = makeProject({ 'clock.ts': 'export const readClock = 1;\n' });
  shop.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', library.root, 'library');
  shop.edit('src/helpers.ts', (text) => text.replaceAll('readClock', 'other').replaceAll('formatMoney', 'other'));
  shop.commit();
  await shop.run();
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
  expect(shop.read('AGENTS.md')).not.toContain(MONEY);
});

test.each([
  ['an array', '[\n  {"text": "Sign each order."},\n  {"text": "Price in cents."}\n]\n'],
  ['lines with trailing commas', '{"text": "Sign each order.",},\n{"text": "Price in cents."},\n'],
])('overrides saved as %s are read, and so is a number in quotes', async (_name, overrides) => {
  const shop = await minedShop({
    config: '[braindump]\nmin_score = "0.3"\n',
    files: { '.braindump/rule_overrides.jsonl': overrides },
  });
  expect(shop.read('AGENTS.md')).toMatch(/Sign each order[\s\S]*Price in cents|Price in cents[\s\S]*Sign each order/);
});

test("init proposes no bridge that would switch off a person's own AGENTS.md, nor Gemini for its review bot", async () => {
  const shop = await makeShop({
    files: {
      '.claude/settings.json': '{}',
      'tools/deploy/AGENTS.md': '# Deploy\n',
      '.gemini/config.yaml': 'code_review: {}\n',
    },
  });
  shop.remove('.braindump');
  await shop.attempt('init', '--yes');
  await shop.run();
  expect([shop.has('AGENTS.md'), shop.has('CLAUDE.md'), shop.has('GEMINI.md')]).toEqual([true, false, false]);
});
