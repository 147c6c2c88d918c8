import { expect, test } from 'vitest';
import { askedFor, CLOCK, CLOSE, LOGGER, MONEY, minedShop, OPEN } from '../support/shop.js';

const ruleAbout = (name) => `Use \`${name}Safely()\` instead of \`${name}Raw()\`.`;
const NAMES = ['parse', 'fetch', 'store', 'print'];
const shopWithApi = (options = {}) =>
  minedShop({
    comments: NAMES.flatMap((name) => askedFor(ruleAbout(name), { paths: ['api/a.ts', 'api/b.ts', 'api/a.ts'] })),
    ...options,
    files: { 'api/a.ts': '', 'api/b.ts': '', ...options.files },
  });

async function expectSettled(shop) {
  shop.commit();
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);
}

test('a file that a sparse checkout leaves out is not taken for a deleted one', async () => {
  const shop = await shopWithApi();
  shop.git('sparse-checkout', 'set', 'src', '.braindump');
  const { exitCode, stderr } = await shop.attempt('run');
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/api\/AGENTS.md:1: .*sparse/)]);
  expect(shop.has('api')).toBe(false);
});

test.each([true, false])("a person's bullet is not taken for a rule deleted later (markers = %s)", async (markers) => {
  const shop = await minedShop({ config: `[output]\nmarkers = ${markers}\n` });
  const id = shop.idOf(MONEY);
  const line = /- Use .formatMoney.*\n/;
  const ours = '- Never call `formatMoney()` or `toFixed()` in loops.\n';
  shop.edit('AGENTS.md', (text) => text.replace(line, `$&${ours}`));
  await expectSettled(shop);
  shop.edit('AGENTS.md', (text) => text.replace(line, ''));
  shop.override({ id, drop: true });
  await shop.run();
  expect(shop.read('AGENTS.md')).toContain(ours);
});

test('notes under a bullet move with it, and are not left under another rule when it is dropped', async () => {
  const shop = await minedShop();
  const line = shop.bulletOf(MONEY);
  shop.edit('AGENTS.md', (text) => text.replace(line, `${line}  - Exception: exports.\n`));
  shop.write('.braindump/config.toml', '[output]\nfilename = "CURSOR.md"\n');
  await shop.run();
  expect(shop.read('CURSOR.md')).toContain(`${line}  - Exception: exports.\n`);
  shop.override({ id: shop.idOf(MONEY), drop: true });
  await shop.run();
  expect(shop.read('CURSOR.md')).toContain('\n- Exception: exports.\n');
  await expectSettled(shop);
});

test("topic files stay linked when a person edits them or their link, and a person's own link stays", async () => {
  const ours = '- Before working on the database, read [our notes](agent_docs/db.md).\n';
  const shop = await minedShop({
    files: { 'AGENTS.md': `${OPEN}\n\n${ours}\n${CLOSE}\n\n${'A line.\n'.repeat(4090)}` },
  });
  const { file, heading } = shop.provenance().rules[1];
  shop.edit(file, (text) => text.replace(`## ${heading}`, '## Renamed'));
  shop.edit('AGENTS.md', (text) => text.replace(/Before working on [^,]+, read \[`/g, 'See [`'));
  const edited = shop.read('AGENTS.md');
  expect(edited).toContain(ours);
  expect(edited).toContain(`See [\`${file}\`]`);
  await shop.run();
  expect(shop.read('AGENTS.md')).toBe(edited);
});

test('naming a bridge as the agent file does not make it import itself', async () => {
  const shop = await minedShop({ config: '[output]\nalso = ["claude"]\n' });
  const bridge = shop.read('CLAUDE.md');
  shop.write('.braindump/config.toml', '[output]\nalso = ["claude"]\nfilename = "CLAUDE.md"\n');
  await shop.run();
  expect(shop.read('CLAUDE.md')).toBe(bridge);
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
  await expectSettled(shop);
});

test('an adopted topic file is still known once its markers are gone', async () => {
  const shop = await minedShop({ files: { 'agent_docs/api.md': '# API\n\n<!-- rule:50 -->\n- Keep it small\n' } });
  shop.write('.braindump/config.toml', '[output]\nmarkers = false\n');
  await shop.run();
  await expectSettled(shop);
  expect(shop.read('agent_docs/api.md')).toBe('# API\n\n- Keep it small\n');
});

test('a renamed folder keeps its rules, and a bullet deleted from it stays deleted', async () => {
  const shop = await shopWithApi();
  const line = shop.bulletOf(ruleAbout('parse'));
  shop.edit('api/AGENTS.md', (text) => text.replace(line, ''));
  shop.git('mv', 'api', 'server');
  await shop.run();
  expect(shop.read('AGENTS.md') + shop.read('server/AGENTS.md')).not.toContain('parseSafely');
  expect(shop.provenance().rules[shop.idOf(ruleAbout('fetch'))]).toMatchObject({ location: 'server' });
  await expectSettled(shop);
});

test("another project's marker does not capture a rule whose file was deleted", async () => {
  const shop = await minedShop();
  shop.write('vendor/AGENTS.md', `${OPEN}\n\n<!-- rule:${shop.idOf(CLOCK)} -->\n- Indent with tabs.\n\n${CLOSE}\n`);
  shop.remove('AGENTS.md');
  await shop.run();
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
});

test('lookup follows a bullet into a file that is not on record yet', async () => {
  const shop = await minedShop();
  const line = shop.bulletOf(LOGGER);
  shop.edit('AGENTS.md', (text) => text.replace(line, ''));
  shop.write('src/AGENTS.md', `${OPEN}\n\n${line}\n${CLOSE}\n`);
  expect((await shop.braindump(['lookup', String(shop.idOf(LOGGER))])).stdout).toContain('in src/AGENTS.md');
});

test('undoing a drop puts a moved bullet back under its heading', async () => {
  const shop = await minedShop();
  const line = shop.bulletOf(CLOCK);
  shop.edit('AGENTS.md', (text) => text.replace(line, '').replace(CLOSE, `## Time\n\n${line}\n${CLOSE}`));
  await shop.run();
  const moved = shop.read('AGENTS.md');
  shop.override({ id: shop.idOf(CLOCK), drop: true });
  await shop.run();
  await expectSettled(shop);
  shop.override();
  await shop.run();
  expect(shop.read('AGENTS.md')).toBe(moved);
});

test('overrides that meet keep their ids apart', async () => {
  const shop = await shopWithApi();
  const added = { text: 'Never log passwords in production.' };
  const replacement = { text: `${CLOCK.slice(0, -1)}: tests freeze it.` };
  const others = [
    { id: shop.idOf(CLOCK), drop: true },
    replacement,
    { text: 'Add a test.', scope: 'api' },
    { text: 'Add a test.', scope: 'src' },
  ];
  shop.override({ ...added, scope: 'api', category: 'security' }, ...others);
  await shop.run();
  const id = shop.idOf(added.text);
  expect(shop.read('AGENTS.md')).toContain(replacement.text);
  for (const folder of ['api', 'src']) expect(shop.read(`${folder}/AGENTS.md`)).toContain('Add a test.');

  shop.override(added, { id, text: 'Keep secrets out of logs.' }, ...others);
  await shop.run();
  shop.override(added, ...others);
  await shop.run();
  expect(shop.provenance().rules[id]).toMatchObject({ ...added, file: 'AGENTS.md', category: 'general' });

  shop.override({ text: 'Never log stack traces in production.' }, ...others);
  shop.remove('src');
  await shop.run();
  expect(shop.idOf('Never log stack traces in production.')).toBeGreaterThan(id);
  expect(shop.read('AGENTS.md')).toContain('## `src`\n\n- Add a test.');
  await expectSettled(shop);
});

test("an override's words are written whole, whatever they start with", async () => {
  const shop = await minedShop();
  const texts = [
    '<pre> tags are bad',
    '~~~js blocks are banned',
    '> 80 columns is too wide.',
    'Do not leave <!-- in files',
    '1. comes first',
  ];
  shop.override(...texts.map((text) => ({ text })));
  await shop.run();
  for (const text of texts) expect(shop.read('AGENTS.md').replace(/[\\`]/g, '')).toContain(`- ${text} <!-- rule:`);
  await expectSettled(shop);
});

test('a bullet inside a long comment counts as deleted, and nothing is written into the comment', async () => {
  const shop = await minedShop({ config: '[output]\nmarkers = false\n' });
  const hidden = `<!--\n- ${MONEY}\n-->\n`;
  shop.edit('AGENTS.md', (text) => text.replace(`- ${MONEY}\n`, hidden));
  shop.review(ruleAbout('parse'));
  expect((await shop.run()).stdout).toContain('stay deleted');
  expect(shop.read('AGENTS.md')).toContain(hidden);
});
