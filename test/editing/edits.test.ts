import { format } from 'prettier';
import { describe, expect, test } from 'vitest';
import { CLOCK, CLOSE, LOGGER, MONEY, minedShop, OPEN, ORDER } from '../support/shop.js';

describe.each([true, false])('with markers = %s', (markers) => {
  const start = (options = {}) => minedShop({ config: `[output]\nmarkers = ${markers}\n`, ...options });
  const lineOf = (shop, text) => (markers ? shop.bulletOf(text) : `- ${text}\n`);
  const survives = async (shop) => {
    const edited = shop.read('AGENTS.md');
    await shop.run();
    expect(shop.read('AGENTS.md')).toBe(edited);
    shop.commit();
    shop.loseCache();
    await shop.run('--fresh');
    expect(shop.changedFiles()).toEqual([]);
  };

  test('a reworded bullet stays, and lookup shows the new words with the old sources', async () => {
    const shop = await start();
    const id = shop.idOf(CLOCK);
    const words = 'Call `readClock()`, never `systemTime()`: tests freeze it.';
    shop.edit('AGENTS.md', (text) => text.replace(CLOCK, words));
    const [rule] = JSON.parse((await shop.attempt('lookup', String(id), '--json')).stdout).rules;
    expect([rule.text, rule.source_comments.length]).toEqual([words, 3]);
    await survives(shop);

    shop.review(CLOCK);
    await shop.run('--min-score', '1');
    expect(Object.keys(shop.provenance().rules)).toContain(String(id));
    expect(shop.provenance().rules[id]).toMatchObject({ text: words, source_prs: { length: 6 } });
  });

  test('a deleted bullet stays deleted, is reported once, and can be put back', async () => {
    const shop = await start();
    const [id, line, original] = [shop.idOf(MONEY), lineOf(shop, MONEY), shop.read('AGENTS.md')];
    shop.edit('AGENTS.md', (text) => text.replace(line, ''));
    expect((await shop.run()).stdout).toMatch(/will stay deleted. To undo.*formatMoney/);
    shop.review(MONEY);
    shop.loseCache();
    expect((await shop.run()).stdout).not.toContain('deleted');
    expect(shop.read('AGENTS.md')).not.toContain('formatMoney');
    expect((await shop.attempt('lookup', String(id))).stdout).toContain('Not written');

    shop.write('AGENTS.md', original);
    await shop.run();
    expect(shop.idOf(MONEY)).toBe(id);
  });

  test('moved bullets, and added bullets, prose, headings and made-up markers stay where they are', async () => {
    const shop = await start();
    const line = lineOf(shop, LOGGER);
    const additions = `## Ours\n\nSome prose.\n\n${line}- Our own bullet.\n- Made up. <!-- rule:-3 -->\n- Also made up. <!-- rule:4 -->\n\n`;
    shop.edit('AGENTS.md', (text) => text.replace(line, '').replace(CLOSE, additions + CLOSE));
    await shop.run();
    await survives(shop);
    shop.review(ORDER);
    await shop.run();
    expect(shop.read('AGENTS.md')).toContain(additions);
    expect(shop.idOf(ORDER)).toBe(5);
  });

  test('a bullet moved to the fence of another file stays there', async () => {
    const shop = await start();
    const line = lineOf(shop, LOGGER);
    shop.edit('AGENTS.md', (text) => text.replace(line, ''));
    shop.write('src/AGENTS.md', `${OPEN}\n\n${line}\n${CLOSE}\n`);
    await shop.run();
    expect(shop.provenance().rules[shop.idOf(LOGGER)]).toMatchObject({ file: 'src/AGENTS.md', location: 'src' });
    await survives(shop);
    expect(shop.read('AGENTS.md')).not.toContain('writeLog');
  });

  test('re-wrapping is no edit', async () => {
    const shop = await start();
    const wrapped = await format(shop.read('AGENTS.md'), { parser: 'markdown', proseWrap: 'always', printWidth: 24 });
    shop.write('AGENTS.md', wrapped.replaceAll('\n- ', '\n* '));
    shop.commit();
    await shop.run();
    expect(shop.changedFiles()).toEqual([]);
  });

  test('a deleted fence or file is written again', async () => {
    const shop = await start({ files: { 'AGENTS.md': '# Mine\n' } });
    shop.write('AGENTS.md', '# Mine\n');
    await shop.run();
    expect(shop.changedFiles()).toEqual([]);
    shop.remove('AGENTS.md');
    await shop.run();
    for (const rule of [CLOCK, MONEY, LOGGER]) expect(shop.read('AGENTS.md')).toContain(rule);
  });
});

test('a rule that a person already wrote gets no twin', async () => {
  const shop = await minedShop({ files: { 'AGENTS.md': '# Mine\n\n- Prefer `readClock()` over `systemTime()`.\n' } });
  expect(shop.read('AGENTS.md').match(/readClock/g)).toHaveLength(1);
});

test('a threshold takes rules out and brings them back under their ids; none is reused', async () => {
  const shop = await minedShop({ files: { 'AGENTS.md': '# Mine\n' } });
  const ids = [CLOCK, MONEY, LOGGER].map(shop.idOf);
  await shop.run('--min-score', '1');
  expect(shop.read('AGENTS.md')).toBe('# Mine\n');
  shop.loseCache();
  shop.review(ORDER);
  await shop.run();
  expect([CLOCK, MONEY, LOGGER, ORDER].map(shop.idOf)).toEqual([...ids, 4]);
});

test('a newcomer that scores about the same does not displace a written rule', async () => {
  const shop = await minedShop({ config: '[braindump]\nmax_rules = 3\n' });
  shop.review(ORDER, { paths: ['README.md', 'src/cart.ts', 'README.md', 'src/helpers.ts'] });
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);
});

test('a cache that is ahead of an unmerged pull request writes its rules again under the same ids', async () => {
  const shop = await minedShop();
  shop.review(ORDER);
  await shop.run();
  const id = shop.idOf(ORDER);
  shop.git('checkout', '.');
  shop.override({ text: 'Keep pull requests small.' });
  await shop.run();
  expect([shop.idOf(ORDER), shop.idOf('Keep pull requests small.')]).toEqual([id, id + 1]);
});

test('a fence of the Python braindump is adopted with its ids and edits, and gains evidence instead of twins', async () => {
  const fence = [
    OPEN,
    '',
    '# Guidelines',
    '',
    '## Code Style',
    '',
    '<!-- rule:912 -->',
    '- Prefer `readClock()` over `systemTime()` — keeps tests steady — Lets tests freeze time',
    '- A bullet added by hand',
    '<!-- rule:-3 -->',
    '- A bullet with a made-up id',
    '',
    CLOSE,
    '',
  ].join('\n');
  const topic = '# Money\n\n<!-- rule:1000 -->\n- Use `formatMoney()` rather than `toFixed()` — rounds well\n';
  const shop = await minedShop({ files: { 'AGENTS.md': fence, 'agent_docs/money.md': topic } });
  expect(Object.keys(shop.provenance().rules)).toEqual(['912', '1000', '1001']);
  expect(shop.provenance().rules[912].source_comments).toHaveLength(3);
  expect(shop.git('diff', '--numstat', 'HEAD~', '--', '*.md')).toMatch(/^\d+\t0\tAGENTS.md\n$/);
  shop.loseCache();
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);
});
