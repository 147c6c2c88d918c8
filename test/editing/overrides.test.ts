import { expect, test } from 'vitest';
import { CLOCK, LOGGER, MONEY, makeShop, minedShop } from '../support/shop.js';

test('rewording and dropping win over mined rules, and taking them away undoes them', async () => {
  const shop = await minedShop();
  const [clock, money] = [CLOCK, MONEY].map(shop.idOf);
  const original = shop.read('AGENTS.md');
  shop.override({ id: clock, text: 'Read the clock', reason: 'tests freeze it' }, { id: money, drop: true });
  shop.review(MONEY);
  await shop.run('--fresh');
  expect(shop.read('AGENTS.md')).toContain(`- Read the clock: tests freeze it. <!-- rule:${clock} -->`);
  expect(shop.read('AGENTS.md')).not.toMatch(/readClock|formatMoney/);

  shop.override();
  shop.loseCache();
  await shop.run();
  expect(shop.read('AGENTS.md').split('\n').sort()).toEqual(original.split('\n').sort());
});

test('an added rule takes its category, scope and examples, keeps its id when edited, and goes with its line', async () => {
  const shop = await minedShop();
  const original = shop.read('AGENTS.md');
  const added = {
    text: 'Name tests after behaviour.',
    category: 'testing',
    example_bad: 'test1',
    example_good: 'rejects empty carts',
  };
  shop.override(added, { text: 'Export one thing a file.', scope: 'src/' });
  await shop.run();
  const id = shop.idOf(added.text);
  expect(shop.read('AGENTS.md')).toContain(
    `## Testing\n\n${shop.bulletOf(added.text)}  - Bad: \`test1\`\n  - Good: \`rejects empty carts\`\n`,
  );
  expect(shop.read('src/AGENTS.md')).toContain('Export one thing a file.');

  shop.override({ ...added, text: 'Name unit tests after behaviour.', example_bad: undefined });
  await shop.run();
  expect(shop.read('AGENTS.md')).toContain(`- Name unit tests after behaviour. <!-- rule:${id} -->\n  - Good:`);
  shop.override();
  await shop.run();
  expect([shop.read('AGENTS.md'), shop.has('src/AGENTS.md')]).toEqual([original, false]);
});

test.each(['before', 'after'])(
  'an added rule replaces a mined one that says the same, when it comes %s it',
  async (order) => {
    const shop = await (order === 'before' ? makeShop() : minedShop());
    const words = 'Always prefer `writeLog()` over `printDebug()`.';
    shop.override({ text: words });
    await shop.run();
    const id = shop.idOf(words);
    expect(shop.read('AGENTS.md').match(/writeLog/g)).toHaveLength(1);
    expect(shop.provenance().rules[id].source_comments).toHaveLength(3);
    shop.override();
    await shop.run();
    expect(shop.idOf(LOGGER)).toBe(id);
  },
);

test('an edit made after an override is kept too', async () => {
  const shop = await minedShop();
  shop.override({ id: shop.idOf(CLOCK), text: 'Read the clock.' });
  await shop.run();
  shop.edit('AGENTS.md', (text) => text.replace('Read the clock.', 'Read the shared clock.'));
  await shop.run();
  shop.override();
  await shop.run();
  expect(shop.read('AGENTS.md')).toContain('Read the shared clock.');
});

test('an override for an id that no rule has warns, and no new rule gets that id', async () => {
  const shop = await makeShop();
  shop.override({ id: 2, drop: true });
  expect((await shop.run()).stderr).toContain('rule_overrides.jsonl:1: there is no rule 2');
  expect(Object.keys(shop.provenance().rules)).toEqual(['1', '3', '4']);
});
