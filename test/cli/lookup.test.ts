import { expect, test } from 'vitest';
import { makeProject } from '../support/project.js';
import { askedFor, CLOCK, MONEY, minedShop } from '../support/shop.js';

const rule = (text, fields) => ({
  text,
  category: 'style',
  score: 0.8,
  source_prs: [],
  source_comments: [],
  ...fields,
});
const projectWith = (rules) =>
  makeProject({
    'api/v1/orders.ts': '',
    '.braindump/provenance.json': JSON.stringify({ version: 1, repo: 'acme/shop', rules }),
  });
const idsOf = ({ stdout }) => JSON.parse(stdout).rules.map(({ id }) => id);

test('a provenance.json with only the basic fields is enough', async () => {
  const source = { id: 789, pr: 123, author: 'login', url: 'https://github.com/acme/shop/pull/123#discussion_r789' };
  const project = projectWith({
    42: rule('Keep handlers thin.', { score: 0.85, source_prs: [123], source_comments: [source] }),
  });
  expect((await project.braindump(['lookup', '42'])).stdout).toMatch(
    /Keep handlers thin\.[\s\S]*0\.85[\s\S]*#123[\s\S]*discussion_r789/,
  );
  expect((await project.braindump(['lookup', '42', '-v'])).stderr).toContain('braindump download');
  expect((await project.braindump(['lookup', '43'])).exitCode).toBe(1);
  expect((await project.braindump(['lookup', '-s', 'nothing like it'])).exitCode).toBe(1);
  expect((await project.braindump(['lookup', 'thin'])).exitCode).toBe(2);
  expect(idsOf(await project.braindump(['lookup', '-s', 'THIN handler', '--json']))).toEqual([42]);
});

test('-v adds the comments and their diff lines, and review text stays text', async () => {
  const body = `${MONEY}\n\n::error::boom \u001b[2J\u001b]0;title\u0007 ##[warning]x`;
  const shop = await minedShop({ rules: [CLOCK], comments: askedFor(body) });
  const args = ['lookup', String(shop.idOf(MONEY)), '-v'];
  const { stdout } = await shop.attempt(...args);
  expect(stdout).toMatch(/return sum\(cart.items\);\n +> Use `formatMoney[\s\S]*boom/);
  const json = (await shop.attempt(...args, '--json')).stdout;
  expect(JSON.parse(json).rules[0].source_comments[0].body).toContain('##[warning]');
  for (const output of [stdout, json]) {
    expect(output).not.toMatch(/^\s*::|##\[/m);
    expect(output).not.toContain('\u001b');
  }
  const coloured = (await shop.braindump(args, { env: { NO_COLOR: '', FORCE_COLOR: '1' } })).stdout;
  expect(coloured).toContain('\u001b[1mRule');
  expect(coloured).not.toContain('\u001b[2J');
});

test('--for lists the rules for paths, most specific first, and --location those of a folder', async () => {
  const project = projectWith({
    1: rule('Everywhere.'),
    2: rule('The API.', { location: 'api' }),
    3: rule('One file.', { location: 'api', scope: 'api/v1/orders.ts' }),
    4: rule('A neighbour.', { location: 'api-docs' }),
    5: rule('SQL.', { scope: '*.sql' }),
  });
  const lookup = async (args, options) => idsOf(await project.braindump(['lookup', '--json', ...args], options));
  expect(await lookup(['--for', 'api/v1/orders.ts'])).toEqual([3, 2, 1]);
  expect(await lookup(['--for', 'new.ts'], { cwd: 'api/v1' })).toEqual([2, 1]);
  expect(await lookup(['--for', '-'], { cwd: 'api', input: '"db/caf\\303\\251.sql"\r\napi-docs/x.md\n' })).toEqual([
    4, 5, 1,
  ]);
  expect(await lookup(['--location', './api/'])).toEqual([2, 3]);
  expect((await project.braindump(['lookup', '--for', '-'])).exitCode).toBe(1);
  expect((await project.braindump(['lookup', '--for', '../elsewhere'])).exitCode).toBe(2);
});
