import fc from 'fast-check';
import { beforeEach, expect, test, vi } from 'vitest';
import { CLOCK, LOGGER, MONEY, minedShop, ORDER } from '../support/shop.js';

const OVERRIDES = '.braindump/rule_overrides.jsonl';
const PROVENANCE = '.braindump/provenance.json';
const SIGN = 'Sign each order.';

const addOverride = (shop, line) =>
  shop.write(OVERRIDES, `${shop.has(OVERRIDES) ? shop.read(OVERRIDES) : ''}${JSON.stringify(line)}\n`);

// What git makes of two sides depends on whether their `generated_at` differ, so time passes only when a test says so.
// With equal times git joins the lines, as a person does who settles that one conflict by hand.
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'] });
  return () => vi.useRealTimers();
});

/** Lets a branch and main each change the shop, then starts to join them. */
async function diverge(shop, onBranch, onMain, join = ['merge', '--no-commit', 'main']) {
  shop.git('checkout', '-q', '-b', 'branch');
  await onBranch();
  shop.commit();
  shop.git('checkout', '-q', 'main');
  // The two sides are on different machines.
  shop.loseCache();
  await onMain();
  shop.commit();
  shop.git('checkout', '-q', 'branch');
  try {
    shop.git(...join);
  } catch {
    // Git exits with 1 on the conflicts that these tests are about.
  }
}

const conflictsIn = (shop) => shop.git('diff', '--name-only', '--diff-filter=U').trim();

async function expectRules(shop, texts) {
  await shop.run();
  const bullets = shop.read('AGENTS.md').match(/^- .*\n/gm) ?? [];
  expect(bullets.sort()).toEqual(texts.map(shop.bulletOf).sort());
  expect((await shop.braindump(['check'])).stdout).not.toMatch(/AGENTS.md:|overrides.jsonl:/);
  shop.commit();
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);
}

const adding = (shop, text) => () => {
  addOverride(shop, { text });
  return shop.run();
};

const deleting = (shop, text) => () => {
  shop.edit('AGENTS.md', (file) => file.replace(shop.bulletOf(text), ''));
  return shop.run();
};

const weeklyRun = (shop) => () => {
  shop.review(ORDER);
  return shop.run();
};

test.each([
  ['left to us', () => {}],
  ['settled with our provenance', (shop) => shop.git('checkout', '--ours', PROVENANCE)],
  ['settled with their provenance', (shop) => shop.git('checkout', '--theirs', PROVENANCE)],
  [
    'settled line by line',
    (shop) =>
      shop.edit(PROVENANCE, (text) =>
        text.replace(/<{7}.*\n([\s\S]*?)={7}[\s\S]*?>{7}.*\n/g, '$1').replace(/("generated_at": ")\d+/, '$12020'),
      ),
  ],
  ['settled with their files', (shop) => shop.git('checkout', 'main', '--', PROVENANCE, 'AGENTS.md')],
  [
    'committed with our files',
    (shop) => {
      shop.git('checkout', 'branch', '--', PROVENANCE, 'AGENTS.md');
      shop.commit();
    },
  ],
])('two branches that took the same id both keep their rule, in a conflict %s', async (_name, settle) => {
  const shop = await minedShop();
  await diverge(shop, adding(shop, SIGN), weeklyRun(shop));
  expect(shop.read(PROVENANCE)).toContain('<<<<<<<');
  settle(shop);
  await expectRules(shop, [CLOCK, MONEY, LOGGER, ORDER, SIGN]);
});

test.each([[['merge', 'main']], [['merge', '--squash', 'main']], [['rebase', 'main']]])(
  'a drop keeps meaning its own rule through git %j',
  async (join) => {
    const ROUND = 'Use `roundCents()` instead of `roundFloat()`.';
    const shop = await minedShop({ files: { 'src/round.ts': 'export const roundCents = 1;\nroundCents;\n' } });
    const dropNewRule = async () => {
      shop.review(ROUND);
      await shop.run();
      addOverride(shop, { id: shop.idOf(ROUND), drop: true });
      await shop.run();
      shop.github.comments.splice(-3);
      vi.advanceTimersByTime(60_000);
    };
    await diverge(shop, dropNewRule, weeklyRun(shop), join);
    shop.review(ROUND);
    await expectRules(shop, [CLOCK, MONEY, LOGGER, ORDER]);
    expect(shop.json(OVERRIDES)).toEqual({ id: 5, drop: true });
  },
);

test('one bullet reworded in two ways is left to a person', async () => {
  const shop = await minedShop();
  const reword = (text) => () => {
    shop.edit('AGENTS.md', (file) => file.replace(MONEY, text));
    return shop.run();
  };
  await diverge(shop, reword('Format money with our helper.'), reword('Never round money by hand.'));
  const before = [shop.read('AGENTS.md'), shop.read(PROVENANCE)];
  const { exitCode, stderr } = await shop.attempt('run');
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('both branches changed the bullet')]);
  expect([shop.read('AGENTS.md'), shop.read(PROVENANCE)]).toEqual(before);
});

test('whatever two branches add, reword, delete and drop, the merge holds what both meant', async () => {
  const history = fc.array(fc.tuple(fc.constantFrom('add', 'add', 'reword', 'delete', 'drop'), fc.nat(5)), {
    minLength: 1,
    maxLength: 3,
  });
  const WORDS = ['invoice ledger', 'parcel label', 'coupon expiry', 'basket total', 'refund reason', 'stock level'];
  const joins = fc.constantFrom(['merge', '--no-commit', 'main'], ['merge', '--squash', 'main'], ['rebase', 'main']);
  const property = fc.asyncProperty(history, history, joins, fc.boolean(), async (first, second, join, timePasses) => {
    const shop = await minedShop();
    const words = [...WORDS];
    // Each side touches rules of its own, so that there is one right result.
    const sides = [[CLOCK, MONEY], [LOGGER]];
    const play = (steps, own) => async () => {
      for (const [action, pick] of steps) {
        const fresh = `Check the ${words.pop()}.`;
        const [text] = action === 'add' ? [] : own.splice(pick % own.length, 1);
        if (!text) addOverride(shop, { text: fresh });
        else if (action === 'drop') addOverride(shop, { id: shop.idOf(text), drop: true });
        else if (action === 'delete') shop.edit('AGENTS.md', (file) => file.replace(shop.bulletOf(text), ''));
        else shop.edit('AGENTS.md', (file) => file.replace(text, fresh));
        if (!text || action === 'reword') own.push(fresh);
        if (timePasses) vi.advanceTimersByTime(60_000);
        expect((await shop.attempt('run')).exitCode).toBe(0);
      }
    };
    await diverge(shop, play(first, sides[0]), play(second, sides[1]), join);
    // A finished rebase that leaves an id twice is for a person to mend, as a test below shows.
    const ids = shop.read(PROVENANCE).match(/"\d+": \{/g);
    fc.pre(join[0] !== 'rebase' || conflictsIn(shop) !== '' || new Set(ids).size === ids.length);
    await expectRules(shop, sides.flat());
  });
  await fc.assert(property, { seed: 13, numRuns: Number(process.env.PROPERTY_RUNS ?? 8), endOnFailure: true });
}, 300_000);

test.each([[['merge', 'main']], [['rebase', 'main']]])(
  'a written rule that git %j files as unwritten goes back to its list',
  async (join) => {
    const shop = await minedShop();
    await diverge(shop, adding(shop, SIGN), deleting(shop, LOGGER), join);
    expect(shop.provenance().unwritten[4].text).toBe(SIGN);
    await expectRules(shop, [CLOCK, MONEY, SIGN]);
  },
);

test('both deletions hold after a rebase that leaves two lists of unwritten rules', async () => {
  const shop = await minedShop();
  const deleteAndAdd = async () => {
    await deleting(shop, LOGGER)();
    await adding(shop, SIGN)();
  };
  await diverge(shop, deleting(shop, MONEY), deleteAndAdd, ['rebase', 'main']);
  expect([conflictsIn(shop), shop.read(PROVENANCE).match(/"unwritten"/g).length]).toEqual(['', 2]);
  await expectRules(shop, [CLOCK, SIGN]);
  expect(Object.keys(shop.provenance().unwritten)).toEqual(['1', '3']);
});

test('a rebase that stops at the agent file alone is resolved too', async () => {
  const shop = await minedShop();
  const reword = () => {
    shop.edit('AGENTS.md', (file) => file.replace(CLOCK, SIGN));
    return shop.run();
  };
  await diverge(shop, reword, deleting(shop, LOGGER), ['rebase', 'main']);
  expect(conflictsIn(shop)).toBe('AGENTS.md');
  await expectRules(shop, [SIGN, MONEY]);
});

test('two written rules that a finished rebase left under one id stop the run, which names the line', async () => {
  const shop = await minedShop();
  shop.edit(PROVENANCE, (text) => text.replace('"3": {', '"2": {'));
  const line = shop.read(PROVENANCE).split('"2": {')[0].split('\n').length;
  const { exitCode, stderr } = await shop.attempt('run');
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`provenance.json:${line}: two rules have the id 2`)]);
});

async function giveOneIdTwoMeanings(join) {
  const shop = await minedShop();
  const addAndDrop = async () => {
    addOverride(shop, { text: SIGN });
    await shop.run();
    addOverride(shop, { id: shop.idOf(SIGN), drop: true });
    await shop.run();
  };
  await diverge(shop, addAndDrop, weeklyRun(shop), join);
  expect(conflictsIn(shop)).toBe('');
  return shop;
}

test('a merge that git finishes by itself can still give one id two meanings, which the next run mends', async () => {
  await expectRules(await giveOneIdTwoMeanings(['merge', '--no-commit', 'main']), [CLOCK, MONEY, LOGGER, ORDER]);
});

test('a finished rebase keeps no record of the two sides, so the run stops and says how to part the rules', async () => {
  const shop = await giveOneIdTwoMeanings(['rebase', 'main']);
  const { exitCode, stderr } = await shop.attempt('run');
  expect([exitCode, stderr, shop.changedFiles()]).toEqual([2, expect.stringContaining('the id 5'), []]);
  shop.edit(PROVENANCE, (text) => text.replace(/("unwritten": \{\s+)"4"/, '$1"5"'));
  shop.edit(OVERRIDES, (text) => text.replace('"id":4', '"id":5'));
  await expectRules(shop, [CLOCK, MONEY, LOGGER, ORDER]);
});

test.each([
  ['git joins the lines', ['merge', 'main'], () => {}],
  ['the merge is squashed', ['merge', '--squash', 'main'], () => {}],
  [
    'someone takes all of one side',
    ['merge', '--no-commit', 'main'],
    (shop) => shop.git('checkout', 'branch', '--', '.'),
  ],
])("both branches' deletions and overrides hold when %s", async (_name, join, settle) => {
  const shop = await minedShop({ rules: [CLOCK, MONEY, LOGGER, ORDER], files: { [OVERRIDES]: '# a\n# b\n# c\n' } });
  const onBranch = () => {
    shop.edit('AGENTS.md', (file) => file.replace(shop.bulletOf(MONEY), ''));
    shop.edit(OVERRIDES, (file) => `# mine\n${file}`);
    return shop.run();
  };
  const onMain = () => {
    addOverride(shop, { id: shop.idOf(LOGGER), drop: true });
    return shop.run();
  };
  await diverge(shop, onBranch, onMain, join);
  settle(shop);
  await expectRules(shop, [CLOCK, ORDER]);
  expect(shop.read(OVERRIDES)).toMatch(/^# mine\n[\s\S]*"drop"/);
});
