import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLOCK, makeShop, minedShop } from '../support/shop.js';

const ALL = '[output]\nalso = ["claude", "gemini", "cursor", "copilot"]\n';

test('each agent is pointed at each rule file, and taking it off the list removes only what we wrote', async () => {
  const shop = await makeShop({
    config: ALL,
    files: { 'CLAUDE.md': '# Mine\r\n', 'src/GEMINI.md': 'See @AGENTS.md\n' },
  });
  shop.override({ text: 'Export one thing a file.', scope: 'src' });
  shop.commit();
  await shop.run();
  expect(shop.read('CLAUDE.md')).toBe('# Mine\r\n\r\n@AGENTS.md\r\n');
  expect(shop.read('src/CLAUDE.md')).toMatch(/^@AGENTS\.md$/m);
  expect(shop.read('GEMINI.md')).toMatch(/^@\.\/AGENTS\.md$/m);
  expect(shop.read('.cursor/rules/braindump-src.mdc')).toMatch(
    /^globs: src\/\*\*\nalwaysApply: false\n[\s\S]*@src\/AGENTS.md/m,
  );
  expect(shop.read('.github/instructions/braindump-src.instructions.md')).toMatch(
    /^applyTo: "src\/\*\*"[\s\S]*\(..\/..\/src\/AGENTS.md\)/m,
  );
  expect(shop.changedFiles().filter((path) => shop.read(path).includes(CLOCK))).toEqual([
    '.braindump/provenance.json',
    // VS Code follows no link from Copilot's files.
    '.github/instructions/braindump.instructions.md',
    'AGENTS.md',
  ]);
  expect((await shop.braindump(['check'])).exitCode).toBe(0);

  shop.edit('GEMINI.md', (text) => `${text}\nMy note.\n`);
  shop.write('.braindump/config.toml', '');
  shop.loseCache();
  await shop.run();
  expect(shop.changedFiles().sort()).toEqual([
    '.braindump/config.toml',
    '.braindump/provenance.json',
    'AGENTS.md',
    'GEMINI.md',
    'src/AGENTS.md',
  ]);
  expect(shop.read('GEMINI.md')).toMatch(/^[^@]*My note/);
  expect(shop.has('.cursor')).toBe(false);
});

test('a CLAUDE.md that is only a bridge gets no copy of the rules', async () => {
  const shop = await minedShop({
    config: '[output]\nfilename = "CLAUDE.md"\n',
    files: { 'CLAUDE.md': '@AGENTS.md\n' },
  });
  expect(shop.read('CLAUDE.md')).toBe('@AGENTS.md\n');
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
});

test('a CLAUDE.md that links to AGENTS.md needs no bridge', async () => {
  const shop = await makeShop({ config: '[output]\nalso = ["claude"]\n' });
  symlinkSync('AGENTS.md', shop.path('CLAUDE.md'));
  await shop.run();
  expect(shop.read('AGENTS.md')).not.toContain('@AGENTS.md');
});
