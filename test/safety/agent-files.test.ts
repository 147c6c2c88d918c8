import { chmodSync, lstatSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { lint } from 'markdownlint/sync';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { makeFolder } from '../support/project.js';
import { CLOCK, CLOSE, makeShop, minedShop, OPEN, ORDER } from '../support/shop.js';

test.each([
  ['CRLF', '# Mine\r\n\r\nText\r\n'],
  ['mixed endings and no final newline', '# Mine\r\nOne\nTwo'],
  ['a BOM', '\uFEFF# Mine\n'],
  ['front matter', `---\nnote: |\n${OPEN}\n---\n`],
  [
    'quoted markers',
    `Write ${OPEN} or \`${CLOSE}\`.\n\n\`\`\`md\n${OPEN}\n\`\`\`\n\n    ${CLOSE}\n\n> ${CLOSE}\n\n- a\n  ~~~\n  ${OPEN}\n  ~~~\n`,
  ],
])('a file with %s keeps every byte, and gets one section', async (_name, original) => {
  const shop = await minedShop({ files: { 'AGENTS.md': original } });
  shop.review(ORDER);
  await shop.run();
  const text = shop.read('AGENTS.md');
  const added = text.slice(original.length);
  expect(text.startsWith(original)).toBe(true);
  expect([OPEN, CLOCK, ORDER, CLOSE].map((part) => added.split(part).length - 1)).toEqual([1, 1, 1, 1]);
  expect(/(?<!\r)\n/.test(added)).toBe(!original.endsWith('\r\n'));
});

test.each([
  ['an unclosed code block', '# Mine\n\n```sh\nmake\n', /:3: .*never closed/],
  ['an orphaned opening marker', `# Mine\n${OPEN}\nText\n`, /:2: .*never closed/],
  ['an orphaned closing marker', `# Mine\n${CLOSE}\n`, /:2: .*no opening/],
  ['reversed markers', `${CLOSE}\n${OPEN}\n`, /:1: .*comes before/],
  ['two fences', `${OPEN}\n${CLOSE}\n${OPEN}\n${CLOSE}\n`, /:3: .*second opening/],
  ['a git conflict', `${OPEN}\n<<<<<<< HEAD\n=======\n>>>>>>> theirs\n${CLOSE}\n`, /:2: .*conflict/],
])('a file with %s is refused by line, and nothing is written', async (_name, content, message) => {
  const shop = await makeShop({ files: { 'AGENTS.md': content } });
  const { exitCode, stderr } = await shop.attempt('run');
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(new RegExp(`AGENTS.md${message.source}`))]);
  expect(shop.changedFiles()).toEqual([]);
});

test.each([
  ['read-only', /read-only/, (shop) => [shop.write('AGENTS.md', '# Mine\n'), chmodSync(shop.path('AGENTS.md'), 0o444)]],
  ['a folder', /folder/, (shop) => mkdirSync(shop.path('AGENTS.md'))],
  [
    'a link out of the repository',
    /outside/,
    (shop, outside) => symlinkSync(outside.path('notes.md'), shop.path('AGENTS.md')),
  ],
  ['a link into .git', /outside/, (shop) => symlinkSync('.git/config', shop.path('AGENTS.md'))],
  ['a circle of links', /circle/, (shop) => symlinkSync('AGENTS.md', shop.path('AGENTS.md'))],
  [
    'under a root that links out',
    /outside/,
    (shop, outside) => [
      symlinkSync(outside.root, shop.path('out')),
      shop.write('.braindump/config.toml', '[output]\nroot = "out"'),
    ],
  ],
])('an agent file that is %s is refused', async (_name, message, arrange) => {
  const [shop, outside] = [await makeShop(), makeFolder({ 'notes.md': 'Private' })];
  arrange(shop, outside);
  shop.commit();
  const { exitCode, stderr } = await shop.attempt('run');
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect([shop.changedFiles(), outside.read('notes.md'), outside.has('AGENTS.md')]).toEqual([[], 'Private', false]);
});

test.each(['symlink', 'plain text'])('CLAUDE.md as a %s link stays, and the section is written once', async (kind) => {
  const shop = await makeShop({ config: '[output]\nfilename = "CLAUDE.md"\n', files: { 'AGENTS.md': '# Mine\n' } });
  if (kind === 'symlink') symlinkSync('AGENTS.md', shop.path('CLAUDE.md'));
  else shop.write('CLAUDE.md', 'AGENTS.md');
  chmodSync(shop.path('AGENTS.md'), 0o640);
  shop.commit();
  await shop.run();
  shop.review(ORDER);
  await shop.run();
  expect(shop.changedFiles().sort()).toEqual(['.braindump/provenance.json', 'AGENTS.md']);
  expect(shop.read('AGENTS.md').split(CLOCK)).toHaveLength(2);
  expect(lstatSync(shop.path('AGENTS.md')).mode & 0o777).toBe(0o640);
});

test('a run warns where ruler would erase the section', async () => {
  const shop = await makeShop({ files: { '.ruler/ruler.toml': '' } });
  expect((await shop.run()).stderr).toMatch(/ruler .*erase/);
});

test.each([undefined, '# Mine\n\n## Testing\n\n- Ours.\n', '---\nauthor: us\n---\n'])(
  'what is written over %j is left alone by Prettier and markdownlint',
  async (original) => {
    const config = '[output]\nalso = ["claude", "gemini", "copilot"]\n';
    const shop = await makeShop({ config, files: original ? { 'AGENTS.md': original } : {} });
    const examples = {
      text: 'Return early.',
      category: 'testing',
      example_bad: 'if (a) {\n  b();\n}',
      example_good: '```\nb();',
    };
    const short = { text: 'Name tests well.', category: 'testing', example_good: 'a `b`' };
    for (const overrides of [
      [short],
      [short, examples],
      [examples, short, { text: 'Seed all randomness.', category: 'testing' }],
      [short],
    ]) {
      shop.override(...overrides);
      await shop.run();
      for (const path of shop.changedFiles().filter((name) => name.endsWith('.md'))) {
        const text = readFileSync(shop.path(path), 'utf8');
        expect(await format(text, { parser: 'markdown' })).toBe(text);
        expect(lint({ strings: { text }, config: { 'line-length': false } }).text).toEqual([]);
      }
    }
  },
);

test.each([
  ['UTF-16', Buffer.from('\uFEFF# Café\r\n', 'utf16le'), 'utf16le', true],
  ['a legacy code page', Buffer.from('# Caf\xe9\n', 'latin1'), 'latin1', false],
])('a file in %s keeps its bytes and its encoding', async (_name, original, encoding, warns) => {
  const shop = await makeShop({ files: { 'AGENTS.md': original } });
  expect(/may not read/.test((await shop.run()).stderr)).toBe(warns);
  const bytes = readFileSync(shop.path('AGENTS.md'));
  expect(bytes.subarray(0, original.length)).toEqual(original);
  expect(bytes.toString(encoding)).toContain(shop.bulletOf(CLOCK).trim());
  shop.commit();
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);
});

test('a rule that a legacy code page may not hold is refused, and nothing is written', async () => {
  const shop = await makeShop({ files: { 'AGENTS.md': Buffer.from('# Caf\xe9\n', 'latin1') } });
  shop.override({ text: 'Show prices in €.' });
  shop.commit();
  const { exitCode, stderr } = await shop.attempt('run');
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/AGENTS.md:\d+: .*UTF-8/)]);
  expect(shop.changedFiles()).toEqual([]);
});

test('a bare opening marker is filled in place', async () => {
  const shop = await minedShop({ files: { 'AGENTS.md': `<!-- braindump -->\n${CLOSE}\n\nMine\n` } });
  expect(shop.read('AGENTS.md')).toMatch(/^<!-- braindump[^\n]*-->\n[\s\S]*readClock[\s\S]*\/braindump -->\n\nMine\n$/);
});
