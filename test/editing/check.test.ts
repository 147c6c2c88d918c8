import { expect, test } from 'vitest';
import { makeFolder } from '../support/project.js';
import { askedFor, CLOCK, CLOSE, LOGGER, MONEY, makeShop, minedShop, OPEN } from '../support/shop.js';

const findingsOf = async (shop) => JSON.parse((await shop.braindump(['check', '--json'])).stdout).findings;

test('a rule whose identifier left the repository is found in a shallow clone, and retired by a run', async () => {
  const shop = await minedShop({ rules: [CLOCK, MONEY, 'Never call `writeLog()` in loops.'] });
  expect((await shop.braindump(['check'])).exitCode).toBe(0);
  const [clock, money] = [CLOCK, MONEY].map(shop.idOf);
  shop.edit('AGENTS.md', (text) => text.replace(MONEY, 'Show prices with `formatMoney()`.'));
  shop.write('src/helpers.ts', 'readClockNow;\n');
  shop.write('CHANGELOG.md', 'Removed readClock.\n');
  shop.commit();

  const clone = makeFolder();
  clone.git('clone', '-q', '--depth', '1', `file://${shop.root}`, '.');
  const checked = await clone.braindump(['check'], { env: { GITHUB_ACTIONS: 'true' } });
  const line =
    shop
      .read('AGENTS.md')
      .split('\n')
      .findIndex((text) => text.includes(CLOCK)) + 1;
  expect(checked.exitCode).toBe(1);
  expect(checked.stdout).toContain(`AGENTS.md:${line}: rule ${clock} is stale: \`readClock\``);
  expect(checked.stdout.match(/^::error file=AGENTS.md,line=\d+,/gm)).toHaveLength(2);

  const { stdout, stderr } = await shop.run();
  expect(stdout).toContain('`readClock` is no longer in the repository');
  expect(stderr).toContain(`Rule ${money} may be stale`);
  expect(shop.read('AGENTS.md')).not.toContain('readClock');
  expect(shop.read('AGENTS.md')).toMatch(/formatMoney[\s\S]*writeLog|writeLog[\s\S]*formatMoney/);

  shop.write('src/helpers.ts', 'readClock;\n');
  await shop.run();
  expect(shop.idOf(CLOCK)).toBe(clock);
});

test('a rule about code that only the old diffs show is never written', async () => {
  const hunk = '@@ -1,2 +1,2 @@\n const time = oldTimer();\n+wait();';
  const shop = await minedShop({ comments: askedFor('Use `oldTimer()` instead of `busyWait()`.', { hunk }) });
  expect(shop.read('AGENTS.md')).not.toContain('oldTimer');
});

test('nothing is stale where the tree holds none of the reviewed paths', async () => {
  const shop = await minedShop();
  shop.remove('src');
  shop.remove('README.md');
  await shop.run();
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
  expect(await findingsOf(shop)).toEqual([]);
});

test('an adopted rule is flagged when git history shows that its identifier was there', async () => {
  const fence = `${OPEN}\n\n<!-- rule:7 -->\n- Wrap tools in \`OldWrapper\` — composable\n\n${CLOSE}\n`;
  const shop = await makeShop({ files: { 'AGENTS.md': fence, 'src/wrap.ts': 'class OldWrapper {}' } });
  shop.remove('src/wrap.ts');
  shop.commit();
  await shop.run();
  expect(await findingsOf(shop)).toMatchObject([{ kind: 'stale-reference', file: 'AGENTS.md', line: 4 }]);
});

test('check finds broken fences, overrides that name no rule, long chains and a CLAUDE.md that hides the rules', async () => {
  const shop = await minedShop();
  shop.loseCache();
  shop.override({ id: 99, drop: true });
  shop.write('docs/AGENTS.md', `Notes\n\n${OPEN}\n`);
  shop.write('src/AGENTS.md', 'A line.\n'.repeat(4096));
  shop.write('CLAUDE.md', '# Notes\n\nWrite `@AGENTS.md` to import.\n');
  expect(await findingsOf(shop)).toMatchObject([
    { kind: 'broken-fence', file: 'docs/AGENTS.md', line: 3 },
    { kind: 'unknown-override', file: '.braindump/rule_overrides.jsonl', line: 1 },
    { kind: 'over-budget', file: 'src/AGENTS.md', line: Math.floor((32768 - shop.read('AGENTS.md').length) / 8) + 1 },
    { kind: 'hidden-file', file: 'CLAUDE.md', remedy: expect.stringContaining('@AGENTS.md') },
    { kind: 'hidden-file', file: 'docs/AGENTS.md' },
    { kind: 'hidden-file', file: 'src/AGENTS.md' },
  ]);
  expect(shop.has('.braindump/data')).toBe(false);
});

test('rules that do not fit the budget go to linked topic files, and come back when they do', async () => {
  const names = ['parse', 'fetch', 'store', 'print', 'draw', 'scroll', 'click', 'pack', 'wrap', 'ship'];
  const rules = [LOGGER, ...names.map((name) => `Use \`${name}Safely()\` instead of \`${name}Raw()\`.`)];
  const prose = `# Mine\n\n${'A line.\n'.repeat(4015)}`;
  const shop = await minedShop({ rules, files: { 'AGENTS.md': prose } });
  const files = Object.values(shop.provenance().rules).map(({ file }) => file);
  const topicFile = files.find((file) => file.startsWith('agent_docs/'));
  expect(files).toHaveLength(11);
  expect(files).toContain('AGENTS.md');
  expect(Buffer.byteLength(shop.read('AGENTS.md'))).toBeLessThanOrEqual(32768);
  expect(shop.read('AGENTS.md')).toContain(`](${topicFile})`);
  expect(shop.read(topicFile)).toContain(OPEN);
  expect(await findingsOf(shop)).toEqual([]);
  shop.loseCache();
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);

  shop.edit('AGENTS.md', (text) => text.replace(prose, '# Mine\n'));
  await shop.run();
  expect(shop.has('agent_docs')).toBe(false);
  expect(shop.read('AGENTS.md').match(/^- /gm)).toHaveLength(11);
});

test('a rule that names a file the repository lacks is caught, though no reviewed diff showed the file', async () => {
  const shop = await minedShop({
    files: { 'test/lint/new-check.sh': '', 'gone/deploy.sh': '', Makefile: 'src/built.ts:\n' },
  });
  shop.remove('gone');
  shop.commit();
  const named = [
    'bash test/lint/old-check.sh --fix',
    'gone/deploy.sh',
    'sys/types.h',
    'src/built.ts',
    'test/test_foo.ts',
  ];
  shop.override(...named.map((path) => ({ text: `Mind \`${path}\`.` })));
  expect((await shop.run()).stderr.match(/`.*` is no longer/g)).toEqual([
    '`test/lint/old-check.sh` is no longer',
    '`gone/deploy.sh` is no longer',
  ]);
  expect(await findingsOf(shop)).toMatchObject([{ kind: 'stale-reference' }, { kind: 'stale-reference' }]);
});
