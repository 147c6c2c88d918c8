import { expect, test } from 'vitest';
import { mineShop } from './support/demo-history.js';
import { makeFolder, makeProject } from './support/project.js';

const PAGE = '.braindump/data/report.html';

test('it is written to the ignored data folder, with evidence, near misses and the funnel', async () => {
  const shop = await mineShop({ flags: ['--max-rules', '6'] });
  shop.commit();
  expect(await shop.braindump(['report'], { cwd: 'src' })).toMatchObject({ exitCode: 0, stdout: shop.path(PAGE) });
  expect(shop.git('status', '--porcelain')).toBe('');
  const page = shop.read(PAGE);
  expect(page).toMatch(/<strong>40<\/strong> comments.*<strong>6<\/strong> rules/s);
  expect(page).toContain('Good catch, changed.');
  expect(page).toContain('Left out: max_rules is 6');
  expect(page).not.toContain('committed files alone');
  expect(page).not.toContain(shop.root);
});

test('from the committed files alone it has links and people’s edits, and says what a run would add', async () => {
  const shop = await mineShop();
  const [clock, money] = [shop.rule('clock.now'), shop.rule('formatMoney')];
  shop.remove('.braindump/data');
  shop.edit('AGENTS.md', (file) => file.replace(clock.text, 'Ask the clock.').replace(/^.*formatMoney.*\n/m, ''));
  const { stdout } = await shop.braindump(['report', '--json', '--output', 'out/page.html']);
  expect(JSON.parse(stdout)).toEqual({ path: shop.path('out/page.html'), rules: 7, near_misses: 1, stage_data: false });
  const [rules, nearMisses] = shop.read('out/page.html').split('<section id="near-misses"');
  for (const part of ['committed files alone', 'Ask the clock.', clock.source_comments[0].url])
    expect(rules).toContain(part);
  expect(rules).not.toContain('Good catch, changed.');
  expect(nearMisses).toContain(`id="rule-${money.id}"`);
});

test('a secret in a comment or a diff stays off the page', async () => {
  const token = `ghp_${'a1B2c3'.repeat(6)}`;
  const leak = (comment) => ({
    ...comment,
    body: comment.body.replace('Good catch', `Good catch ${token}`),
    diff_hunk: comment.diff_hunk.replace('expireCarts()', `expireCarts('${token}')`),
  });
  const shop = await mineShop({ change: leak });
  await shop.braindump(['report']);
  expect(shop.read(PAGE)).toMatch(/expireCarts.*Good catch/s);
  expect(shop.read(PAGE)).not.toContain(token);
});

test('in standalone mode it names that mode’s overrides file, and copes with a rulebook of bare rules', async () => {
  const provenance = { version: 1, repo: 'acme/shop', rules: { 4: { text: 'Be kind.' } } };
  const folder = makeFolder({ 'data/acme/shop/provenance.json': JSON.stringify(provenance) });
  await folder.braindump(['report']);
  const page = folder.read('data/acme/shop/report.html');
  expect(page).toContain('<code>data/acme/shop/rule_overrides.jsonl</code>');
  expect(page).toContain('No review comment is recorded');
  expect(page).not.toMatch(/undefined|NaN/);
});

test.each([
  [[], 'Run `braindump run` first'],
  [['--output', '.'], 'is a folder'],
])('report %j with nothing to show or nowhere to write is refused', async (flags, remedy) => {
  const project = makeProject();
  const result = await project.braindump(['report', ...flags]);
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(remedy) });
  expect(project.has('.braindump')).toBe(false);
});
