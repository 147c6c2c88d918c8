import { expect, test } from 'vitest';
import { askedFor, CLOCK, makeShop, minedShop } from '../support/shop.js';

const ruleAbout = (name) => `Use \`${name}Safely()\` instead of \`${name}Raw()\`.`;
const rulesIn = (folder, names) =>
  names.flatMap((name) => askedFor(ruleAbout(name), { paths: ['a', 'b', 'a'].map((file) => `${folder}/${file}.ts`) }));
const filesIn = (...folders) =>
  Object.fromEntries(folders.flatMap((folder) => ['a', 'b'].map((file) => [`${folder}/${file}.ts`, ''])));
const FOUR = ['parse', 'fetch', 'store', 'print'];

test('a folder with four rules gets a file; three roll up; a folder that is gone gets nothing', async () => {
  const shop = await minedShop({
    files: filesIn('api', 'web'),
    comments: [
      ...rulesIn('api', FOUR),
      ...rulesIn('web', ['draw', 'scroll', 'click']),
      ...rulesIn('gone', ['pack', 'wrap', 'ship', 'bill']),
    ],
  });
  for (const name of FOUR) expect(shop.read('api/AGENTS.md')).toContain(ruleAbout(name));
  for (const name of ['draw', 'pack']) expect(shop.read('AGENTS.md')).toContain(ruleAbout(name));
  expect([shop.has('web/AGENTS.md'), shop.has('gone')]).toEqual([false, false]);

  shop.review(ruleAbout('hover'), { paths: ['web/a.ts', 'web/b.ts', 'web/a.ts'] });
  shop.override({ id: shop.idOf(ruleAbout('parse')), drop: true });
  await shop.run();
  expect(shop.has('web/AGENTS.md')).toBe(false);
  expect(shop.read('api/AGENTS.md')).toContain(ruleAbout('fetch'));

  shop.override(...FOUR.slice(1).map((name) => ({ id: shop.idOf(ruleAbout(name)), drop: true })), {
    id: Object.keys(shop.provenance().unwritten)[0],
    drop: true,
  });
  await shop.run();
  expect(shop.has('api/AGENTS.md')).toBe(false);
});

test('in a long history, a much-reviewed folder gets only rules that would not meet there by chance', async () => {
  const chatter = [
    ...askedFor('Thanks!', { paths: Array(100).fill('api/a.ts') }),
    ...askedFor('Thanks!', { paths: Array(100).fill('src/cart.ts') }),
  ];
  const shop = await minedShop({
    files: filesIn('api', 'web'),
    comments: [...chatter, ...rulesIn('api', FOUR), ...rulesIn('web', ['draw', 'scroll', 'click', 'hover'])],
  });
  expect([shop.has('api/AGENTS.md'), shop.has('web/AGENTS.md')]).toEqual([false, true]);
});

test('a rule about one file goes under its heading', async () => {
  const shop = await minedShop({
    files: filesIn('api'),
    comments: askedFor(ruleAbout('parse'), { paths: Array(3).fill('api/a.ts') }),
  });
  expect(shop.read('AGENTS.md')).toContain(`## \`api/a.ts\`\n\n${shop.bulletOf(ruleAbout('parse'))}`);
});

test('in a monorepo a package keeps its rules, and rules across packages go to the top', async () => {
  const shop = await minedShop({
    files: {
      ...filesIn('packages/ui/src', 'packages/db/src'),
      'packages/ui/package.json': '{}',
      'packages/db/package.json': '{}',
    },
    comments: [
      ...rulesIn('packages/ui/src', FOUR),
      ...rulesIn('packages/db/src', ['query']),
      ...['pack', 'wrap', 'ship', 'bill'].flatMap((name) =>
        askedFor(ruleAbout(name), { paths: ['packages/ui/src/a.ts', 'packages/db/src/a.ts'] }),
      ),
    ],
  });
  expect(shop.read('packages/ui/AGENTS.md')).toContain(ruleAbout('parse'));
  expect(shop.read('AGENTS.md')).toContain(`## \`packages/db\`\n\n${shop.bulletOf(ruleAbout('query'))}`);
  expect(shop.read('AGENTS.md')).toContain(ruleAbout('pack'));
  expect(shop.has('packages/AGENTS.md')).toBe(false);
});

test('no file is created whose name differs only by case from another', async () => {
  const shop = await minedShop({
    files: { ...filesIn('docs'), 'docs/agents.md': '# Agents\n' },
    comments: rulesIn('docs', FOUR),
  });
  expect(shop.git('ls-files', 'docs')).not.toContain('AGENTS.md');
  expect(shop.read('AGENTS.md')).toMatch(/## `docs`\n\n- Use `\w+Safely/);

  const clashing = await makeShop({ rules: [CLOCK], files: { 'agents.md': '# Agents\n' } });
  expect((await clashing.attempt('run')).stderr).toMatch(/agents\.md:1: .*only by case/);
  expect(clashing.changedFiles()).toEqual([]);
});

test('rules of a removed folder leave with it', async () => {
  const shop = await minedShop({ files: filesIn('api'), comments: rulesIn('api', FOUR) });
  shop.git('rm', '-rq', 'api');
  await shop.run();
  expect(shop.has('api')).toBe(false);
  expect(shop.read('AGENTS.md')).not.toContain('Safely');
});

test('rules follow a moved folder, in lookup before the next run and in the files after it', async () => {
  const shop = await minedShop({ files: filesIn('src/api'), comments: rulesIn('src/api', FOUR) });
  const bullet = shop.bulletOf(ruleAbout('parse'));
  shop.git('mv', 'src/api', 'src/http');
  const lookup = async (path) => (await shop.braindump(['lookup', '--for', path])).stdout;
  expect(await lookup('src/http/a.ts')).toContain(ruleAbout('parse'));
  expect(await lookup('src/cart.ts')).not.toContain(ruleAbout('parse'));
  await shop.run();
  expect(shop.read('src/http/AGENTS.md')).toContain(bullet);
  expect(shop.has('src/api')).toBe(false);
});

test.each([
  ['Android resources', 'app/src/main/res/values', 'xml', {}],
  ['the pages of a site', 'website/docs', 'mdx', { 'website/docusaurus.config.js': '', 'website/package.json': '{}' }],
  [
    'a folder that output.exclude names',
    'lib/api',
    'ts',
    { '.braindump/config.toml': '[output]\nexclude = ["**/api"]\n' },
  ],
])('no agent file goes among %s, and its rules still apply there alone', async (_name, folder, extension, files) => {
  const paths = ['a', 'b', 'a'].map((name) => `${folder}/${name}.${extension}`);
  const shop = await minedShop({
    files: {
      ...Object.fromEntries(paths.map((path) => [path, ''])),
      'src/names.ts': FOUR.map((name) => `${name}Safely;`).join(' '),
      ...files,
    },
    comments: FOUR.flatMap((name) => askedFor(ruleAbout(name), { paths })),
  });
  expect(shop.has(`${folder}/AGENTS.md`)).toBe(false);
  expect((await shop.braindump(['lookup', '--for', paths[0]])).stdout).toContain(ruleAbout('parse'));
  expect((await shop.braindump(['lookup', '--for', 'src/cart.ts'])).stdout).not.toContain(ruleAbout('parse'));
});

test('no file is created outside a sparse checkout', async () => {
  const shop = await makeShop({ rules: [CLOCK], files: filesIn('api') });
  shop.override(...FOUR.map((name) => ({ text: ruleAbout(name), scope: 'api' })));
  shop.commit();
  shop.git('sparse-checkout', 'set', 'src', '.braindump');
  await shop.run();
  expect(shop.has('api')).toBe(false);
  expect(shop.read('AGENTS.md')).toContain(ruleAbout('parse'));
});

test('a long hand-written file below does not push rules out of the top file, where that would not help', async () => {
  const shop = await makeShop({ files: { 'test/AGENTS.md': 'A line.\n'.repeat(4400) } });
  const { stderr } = await shop.run();
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
  expect(shop.has('agent_docs')).toBe(false);
  expect(stderr).toMatch(/Move [\d,]+ bytes of test\/AGENTS.md/);
});

test("rules follow a folder's code that moved without its agent file, and so does an override that is reworded later", async () => {
  const shop = await minedShop({ files: filesIn('api', 'http/old'), comments: rulesIn('api', FOUR) });
  shop.override({ text: 'Sign each order.', scope: 'api' });
  await shop.run();
  shop.git('mv', 'api/a.ts', 'api/b.ts', 'http');
  shop.commit();
  await shop.run();
  shop.override({ text: 'Sign each order twice.', scope: 'api' });
  await shop.run();
  const { stdout } = await shop.braindump(['lookup', '--for', 'http/a.ts']);
  for (const text of [ruleAbout('parse'), 'Sign each order twice.']) expect(stdout).toContain(text);
  expect(shop.has('api/AGENTS.md')).toBe(false);
  shop.commit();
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);
});
