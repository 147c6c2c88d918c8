import { describe, expect, it } from 'vitest';
import { rulesFrom, times } from './history.js';

describe('a statement made in two pull requests', () => {
  it.each([
    'Use `makeOrder()` instead of object literals in tests.',
    'Never call `console.log` in handlers.',
    'Wrap database calls in a transaction.',
    'Do not import `db` from view code.',
    'Avoid `eval`.',
    'Always close a cursor before returning it to the pool.',
    'Add a migration when you change a model.',
    'Keep handlers below 50 lines.',
    'Always fall back to `en` for unknown locales.',
    'Do not repeat types which are stated in signatures.',
  ])('keeps its words: %s', async (words) => {
    expect(await rulesFrom(times(2, words))).toEqual([words]);
  });

  it.each([
    [
      'Please always add a changelog entry for user-facing changes.',
      'Always add a changelog entry for user-facing changes.',
    ],
    ['We prefer composition over inheritance', 'Prefer composition over inheritance.'],
    ['We prefer `Map` to `Object`.', 'Prefer `Map` over `Object`.'],
    ['nit: I think we should use `now()` instead of `Date.now()` here :)', 'Use `now()` instead of `Date.now()`.'],
    ['Could you use fetch_json() rather than urlopen() please?', 'Use `fetch_json()` rather than `urlopen()`.'],
    ['How about using `Money` for prices?', 'Use `Money` for prices.'],
    ['Instead of `parseInt`, use `toCents`.', 'Use `toCents` instead of `parseInt`.'],
    ['Replace `parseInt` with `toCents`.', 'Use `toCents` instead of `parseInt`.'],
    ['Use `toCents` as opposed to `parseInt`.', 'Use `toCents` instead of `parseInt`.'],
    ["Don't use `parseInt`, use `toCents`.", 'Do not use `parseInt`; use `toCents`.'],
    ["Don't use `parseInt`. Use `toCents` instead.", 'Do not use `parseInt`; use `toCents`.'],
    ["I don't think we should expose row ids in URLs.", 'Do not expose row ids in URLs.'],
    ["We don't use default exports in this project.", 'Do not use default exports.'],
    ['`goto` is not allowed in handlers.', 'Do not use `goto` in handlers.'],
    ['In tests, freeze time with `clock.set()`.', 'Freeze time with `clock.set()` in tests.'],
    ['When adding a route, register it in `routes.ts`.', 'When adding a route, register it in `routes.ts`.'],
    ['Prices should never be stored as floats.', 'Never store prices as floats.'],
    ['Log lines should start with a lowercase letter.', 'Make sure log lines start with a lowercase letter.'],
    ['Use our `retry` helper for network calls (see #12).', "Use the project's `retry` helper for network calls."],
    [
      'Never call `exit()` in libraries because it skips cleanup.',
      'Never call `exit()` in libraries: it skips cleanup.',
    ],
    ['Never call `exit()` in libraries because I got burnt by this.', 'Never call `exit()` in libraries.'],
    ['> Never use tabs\n\nAlways quote paths in scripts.', 'Always quote paths in scripts.'],
  ])('is cut down to its instruction: %s', async (comment, rule) => {
    expect(await rulesFrom(times(2, comment))).toEqual([rule]);
  });

  it.each([
    'Use `line` or `row`.',
    'Avoid copying `s`.',
    'Use `formatMoney`.',
    'Use `setPoint()` instead of setting to zero and adding.',
    'Always add tests for new code.',
    'Avoid trailing whitespace.',
    'Move this above the loop.',
    'Use it for the totals.',
    'Add a comment.',
    'Move to the top for speed.',
    "Use Marta's approach for rounding.",
    'Use the approach that @someone suggested.',
    'Use the helper from https://example.com/helpers for prices.',
    'Rename `total` to something shorter.',
    'Use the following:\n```js\nrun();\n```',
    'Check other parsers for examples.',
    'Cache is stale after a refund.',
    'Does `toCents` round prices?',
    'Never mind, I misread the diff.',
    '```\nNever call `exit()` in libraries.\n```',
  ])('is left out when it is a fragment or generic, or cannot stand alone: %s', async (comment) => {
    expect(await rulesFrom(times(3, comment))).toEqual([]);
  });
});

describe('direction', () => {
  it.each([
    'Why do we use `parseInt` instead of `toCents`?',
    'Why use `parseInt` instead of `toCents`?',
    'Is there a reason to use `parseInt` instead of `toCents`?',
    'I doubt that we should use `parseInt` instead of `toCents`.',
    'Not sure we should use `parseInt` instead of `toCents`.',
    'If we use `parseInt` instead of `toCents`, rounding breaks.',
    'The old docs say: use `parseInt` instead of `toCents`.',
    'You could use `parseInt` instead of `toCents`, but it rounds badly.',
    'You could use `parseInt` instead of `toCents`. But it rounds badly.',
    'We could use `parseInt` instead of `toCents`, which would be wrong for refunds.',
    'Use `parseInt` instead of `toCents` (unless prices have decimals).',
    '~~Use `parseInt` instead of `toCents`.~~',
    "Don't use `parseInt` instead of `toCents`.",
    'Avoid using `parseInt` rather than `toCents`.',
    'We use `parseInt` instead of `toCents`.',
    'We never call `close()` on sockets.',
    'We always return cached prices.',
    'No need to add a changelog entry.',
    "I don't think you need a changelog entry.",
    "I don't think this variable is unused.",
    'Why use an early return?',
    'A magic number is fine.',
    "Don't remove the blank line.",
    'Why not swallow the error?',
  ])('never asks for what was only asked about, reported or refused: %s', async (body) => {
    const rules = await rulesFrom(times(3, { body, line: 'const cents = parseInt(price);' }));
    expect(rules.filter((rule) => !/^(?:Do not|Avoid) (?:use|using) `parseInt`/.test(rule))).toEqual([]);
  });

  it('reads "we use A" as a request where the commented line does not', async () => {
    const remark = { body: 'We use `toCents` instead of `parseInt`.', line: 'const cents = parseInt(price);' };
    expect(await rulesFrom(times(2, remark))).toEqual(['Use `toCents` instead of `parseInt`.']);
  });
});
