import { describe, expect, it } from 'vitest';
import { rulesFrom, suggest, synthesize, times, treeWith } from './history.js';

const toLogger = suggest('  console.log(order);', '  logger.info(order);');

describe('edits', () => {
  it('makes a rule of one call replaced by another, whatever the arguments', async () => {
    const rules = await rulesFrom([toLogger, suggest('console.log("paid", id)', 'logger.info("paid", id)')]);
    expect(rules).toEqual(['Use `logger.info` instead of `console.log`.']);
  });

  it.each([
    ['if (a == b) {', 'if (a === b) {', 'Use `===` instead of `==`.'],
    ['const order = { id: 1 };', 'const order = makeOrder();', 'Use `makeOrder()` instead of `{ id: 1 }`.'],
    ['var total = 0;', 'let total = 0;', 'Use `let` instead of `var`.'],
    ['// hosted on Github', '// hosted on GitHub', 'Write "GitHub" instead of "Github" in comments and docs.'],
  ])('words the edit from %s to %s', async (before, after, rule) => {
    expect(await rulesFrom(times(2, suggest(before, after)))).toEqual([rule]);
  });

  it.each([
    ['if (a < b) {', 'if (a <= b) {'],
    ['retries = 3', 'retries = 5'],
    ['total += items[i]', 'total += items[j]'],
    ['title = "Cart"', 'title = "Basket"'],
  ])('learns nothing from the fix of %s', async (before, after) => {
    expect(await rulesFrom(times(3, suggest(before, after)))).toEqual([]);
  });

  it('reads substitutions as edits', async () => {
    const line = 'console.log(order);';
    const rules = await rulesFrom([
      { body: 'nit: s/`console.log`/`logger.info`/', line },
      { body: '`console.log` -> `logger.info`', line },
    ]);
    expect(rules).toEqual(['Use `logger.info` instead of `console.log`.']);
  });

  it('does not count repeats within one pull request', async () => {
    expect(await rulesFrom(times(5, { ...toLogger, pr: 1 }))).toEqual([]);
  });
});

describe('gathering', () => {
  it('cites terse comments and bare suggestions for a stated rule, and only those that agree', async () => {
    const { written } = await synthesize([
      ...times(2, 'Use `logger.info` instead of `console.log` in handlers.'),
      toLogger,
      { body: '`logger.info`?', line: 'console.log(1);' },
      'Use `logger.info` instead of `logger.warn`.',
      'Does `logger.info` flush?',
    ]);
    expect(written.map(({ evidence }) => evidence.map(({ thread }) => thread))).toEqual([[10, 20, 30, 40]]);
  });

  it('keeps the reason when one of the repeats gives it', async () => {
    const rule = 'Validate forms with `parseForm()`';
    expect(await rulesFrom([`${rule}.`, `${rule} because casts check nothing.`])).toEqual([
      `${rule}: casts check nothing.`,
    ]);
  });

  it('joins one request in different words', async () => {
    const { written } = await synthesize([
      "Don't import live models in migrations.",
      'Please do not import the live models into this migration.',
    ]);
    expect(written).toMatchObject([
      { text: 'Do not import live models in migrations.', evidence: [{ thread: 10 }, { thread: 20 }] },
    ]);
  });

  it('keeps dozens of rules apart that differ only in their identifiers', async () => {
    const rules = Array.from({ length: 20 }, (_, n) => [
      `Use \`build${n}()\` instead of object literals in tests.`,
      `Never call \`legacy${n}\` in handlers.`,
      `Use \`sharedClient\` instead of \`client${n}\`.`,
    ]).flat();
    const { written } = await synthesize([...rules, ...rules]);
    expect(written.map(({ text, evidence }) => [text, evidence.length])).toEqual(rules.map((rule) => [rule, 2]));
  });

  it('lets a thread support one rule only', async () => {
    const { candidates } = await synthesize(
      times(2, 'Never call `exit()` in libraries. Always quote paths in scripts.'),
    );
    expect(candidates.flatMap(({ evidence }) => evidence.map(({ thread }) => thread))).toEqual([10, 20]);
  });

  it.each([
    [
      ['`formatMoney`?', 'There is already `formatMoney` for that.'],
      'Use the existing `formatMoney` rather than a hand-written equivalent.',
    ],
    [
      ['Add `SHOP_ASSERT(n > 0)`.', 'Missing `SHOP_ASSERT`.'],
      'Assert preconditions and invariants with `SHOP_ASSERT`.',
    ],
    [
      ['Please add it to `site/menu.json`.', 'This needs an entry in `site/menu.json`.'],
      'Check whether a change needs a matching update in `site/menu.json`.',
    ],
    [
      ['Could use `fakeUser` from `fakes.ts`', 'We already have `fakeCart` in `fakes.ts`.'],
      'Look in `fakes.ts` for an existing helper before writing one.',
    ],
    [times(2, { body: '`safe_copy`', line: 'copy(to, from);' }), 'Prefer `safe_copy` over `copy` where it applies.'],
  ])('finds words for code that is asked for by name: %j', async (comments, rule) => {
    expect(await rulesFrom(comments)).toEqual([rule]);
  });
});

describe('common requests', () => {
  it('says a terse request in full', async () => {
    const rules = await rulesFrom([
      'nit: trailing whitespace',
      suggest('run(); ', 'run();'),
      { body: 'whitespace', line: 'run();  ' },
    ]);
    expect(rules).toEqual(['Leave no trailing whitespace.']);
  });

  it('fills in what this project asks for', async () => {
    expect(await rulesFrom(['This needs a `shop_` prefix.', 'Should these be prefixed with `shop_`?'])).toEqual([
      'Give new names the `shop_` prefix, as related names have.',
    ]);
  });

  it("prefers a reviewer's own words, and cites the terse requests for them", async () => {
    const { written } = await synthesize([
      ...times(2, 'Always add a changelog entry for user-facing changes.'),
      'Missing changelog',
    ]);
    expect(written.map(({ text, evidence }) => [text, evidence.length])).toEqual([
      ['Always add a changelog entry for user-facing changes.', 3],
    ]);
  });

  it('asks more of what every team would say', async () => {
    expect(await rulesFrom([...times(2, 'Can you add a test for this?'), ...times(1500, 'Nice.')])).toEqual([]);
    expect(await rulesFrom([...times(2, 'This is a magic number.'), ...times(1500, 'Nice.')])).toHaveLength(1);
  });

  it('asks more of a long history', async () => {
    const requests = times(2, 'This is a magic number.');
    expect(await rulesFrom(requests)).toHaveLength(1);
    expect(await rulesFrom([...requests, ...times(2500, 'Nice.')])).toEqual([]);
  });
});

describe('a statement made once', () => {
  const policy = "We don't use default exports in components.";

  it('is written when a reviewer calls it a policy', async () => {
    expect(await rulesFrom([policy])).toEqual(['Do not use default exports in components.']);
  });

  it("is not written when it is an outsider's, or about one place", async () => {
    expect(await rulesFrom([{ body: policy, role: 'outsider' }, 'Use `toCents` instead of `parseInt` here.'])).toEqual(
      [],
    );
  });
});

describe('replies', () => {
  const body = 'Use `toCents` instead of `parseInt`.';

  it.each([
    [["That won't work for refunds."]],
    [["I'd rather keep it, it is intentional."]],
    [['It is a count, not a price.', 'Ah, my mistake.']],
  ])('drops a request that was argued down: %j', async (replies) => {
    expect(await rulesFrom(times(2, { body, replies }))).toEqual([]);
  });

  it('keeps one that was accepted in the end', async () => {
    const replies = ["I don't think that is needed.", 'Prices have decimals.', 'Done.'];
    expect(await rulesFrom(times(2, { body, replies }))).toEqual([body]);
  });
});

describe('contradictions', () => {
  const [first, second] = ['Use `axios` instead of `fetch`.', 'Use `fetch` instead of `axios`.'];

  it('retires a rule that reviewers have since turned round', async () => {
    const { candidates, written } = await synthesize([...times(3, first), ...times(2, second)]);
    expect(written.map(({ text }) => text)).toEqual([second]);
    expect(candidates.find(({ text }) => text === first)?.retired).toContain(second);
  });

  it('sees a reversal through other words, but lets an exception for one place stand', async () => {
    expect(await rulesFrom([...times(2, 'Prefer `axios` over `fetch` for requests.'), ...times(2, second)])).toEqual([
      second,
    ]);
    expect(
      await rulesFrom([...times(2, first), ...times(2, 'Use `fetch` instead of `axios` in workers.')]),
    ).toHaveLength(2);
  });

  it('does not recommend a helper that reviewers have come to ban', async () => {
    const ban = 'Never use `formatMoney`.';
    expect(await rulesFrom([...times(2, '`formatMoney`?'), ...times(2, ban)])).toEqual([ban]);
  });

  it('writes neither of two that alternate', async () => {
    expect(await rulesFrom([first, second, first, second])).toEqual([]);
  });

  it('holds a rule back when the latest edit undoes it', async () => {
    expect(await rulesFrom([first, first, suggest('axios(url)', 'fetch(url)')])).toEqual([]);
  });

  it('limits each to its kind of file where they never meet', async () => {
    const { written } = await synthesize([
      ...times(2, { body: first, path: 'a.js' }),
      ...times(2, { body: second, path: 'b.vue' }),
    ]);
    expect(written.map(({ text, scope }) => [text, scope])).toEqual([
      [first, '**/*.js'],
      [second, '**/*.vue'],
    ]);
  });
});

describe('the checkout', () => {
  it('holds back an edit that the code everywhere ignores, until it recurs more', async () => {
    const tree = treeWith({ log: 400, info: 2 });
    expect(await rulesFrom(times(2, toLogger), tree)).toEqual([]);
    expect(await rulesFrom(times(4, toLogger), tree)).toHaveLength(1);
  });

  it('calls a helper existing only if it exists', async () => {
    expect(await rulesFrom(times(2, '`formatMoney`?'), treeWith({}))).toEqual([]);
    expect(await rulesFrom(times(2, '`formatMoney`?'), treeWith({ formatMoney: 3 }))).toHaveLength(1);
  });

  it('does not doubt what reviewers repeated in words, or a plain edit', async () => {
    expect(
      await rulesFrom([...times(2, 'Use `makeOrder()` in tests.'), toLogger, toLogger], treeWith({})),
    ).toHaveLength(2);
  });
});

describe('a history that teaches nothing', () => {
  it('says so, and what a model would add', async () => {
    const { candidates, explanation } = await synthesize(['Looks good.', 'Is this reachable?', 'This is off by one.']);
    expect(candidates).toEqual([]);
    expect(explanation).toMatch(/3 threads of 3 pull requests.*no request.*--model/);
  });

  it.each([
    'Bitte hier `toCents` statt `parseInt` verwenden, und ein Typo.',
    'Typo: 这里请使用 `toCents`，不要用 `parseInt`。',
    'Typo, il faut utiliser `toCents` pour les prix.',
  ])('says when it is not in English: %s', async (comment) => {
    const { candidates, explanation } = await synthesize(times(4, comment));
    expect(candidates).toEqual([]);
    expect(explanation).toContain('not in English');
  });

  it('survives comments of the greatest length', async () => {
    const pieces = [
      'a',
      'a ',
      'a.',
      'a_',
      '`',
      '`a` ',
      '(',
      '[',
      '*a',
      'nit: ',
      'use ',
      '\n',
      ' ',
      '```\n',
      'c0de9 ',
      's/',
    ];
    const long = pieces.map((piece) => piece.repeat(65_536 / piece.length));
    const remarks = long.flatMap((text) => [{ body: text, line: text, replies: [text] }, suggest(text, `${text}b`)]);
    expect(await rulesFrom(remarks)).toEqual([]);
  });
});
