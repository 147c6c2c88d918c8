import { describe, expect, it } from 'vitest';
import { rulesFrom, suggest, synthesize, times } from './history.js';

const toLogger = suggest('  console.log(order);', '  logger.info(order);');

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
      'Never import live models in migrations.',
      'Please do not import the live models into this migration.',
    ]);
    expect(written).toMatchObject([
      { text: 'Never import live models in migrations.', evidence: [{ thread: 10 }, { thread: 20 }] },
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

  it('does not count repeats within one pull request', async () => {
    expect(await rulesFrom(times(5, { body: 'Never call `exit()` in libraries.', pr: 1 }))).toEqual([]);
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

  it('writes neither of two that alternate', async () => {
    expect(await rulesFrom([first, second, first, second])).toEqual([]);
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

describe('a history that teaches nothing', () => {
  it('says that it left no request', async () => {
    const { candidates, explanation } = await synthesize(['Looks good.', 'Is this reachable?', 'This is off by one.']);
    expect(candidates).toEqual([]);
    expect(explanation).toMatch(/^0 threads hold requests.*out of 3 threads/);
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
