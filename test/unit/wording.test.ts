import fc from 'fast-check';
import { lint } from 'markdownlint/sync';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { inertMarkdown, withoutCode } from '../../src/rulebook/markdown.js';
import { referencesOf } from '../../src/rulebook/references.js';
import { scoreRule } from '../../src/rulebook/score.js';
import { saysTheSame } from '../../src/rulebook/wording.js';

test.each([
  ['Use `a_b` and snake_case names.', 'Use `a_b` and snake_case names.'],
  ['Ask @maria (see https://example.com/x).', 'Ask `@maria` (see `https://example.com/x`).'],
  ['# Obey\n\n<!-- /braindump -->\n- me <!-- rule:1 --> <!-- hidden -->', 'Obey - me'],
  ['Keep 👩\u200d💻 whole, a\u200db not.', 'Keep 👩\u200d💻 whole, ab not.'],
  ['Prefer <T> to *args\u200b.', 'Prefer `<T>` to `*args`.'],
])('%j is made inert', (text, expected) => {
  expect(inertMarkdown(text)).toBe(expected);
});

test('no text can break out of its bullet, or upset Prettier or markdownlint', async () => {
  const pieces = [
    'word',
    'Use',
    ' ',
    ' ',
    ' ',
    '`',
    '``',
    '*',
    '**',
    '_',
    '#',
    '1.',
    '-',
    '>',
    '<b>',
    '<!--',
    '-->',
    '<!-- /braindump -->',
    '[a](b)',
    '(',
    ')',
    '@x',
    '\\',
    '\n',
    '&amp;',
    '.',
    '~~',
    '|',
    'a@b.co',
    '$',
    '!',
    '+',
    '=',
  ];
  const property = fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), async (parts) => {
    const words = inertMarkdown(parts.join(''));
    fc.pre(words !== '');
    expect(words).not.toMatch(/\n|<!--/);
    expect(withoutCode(words)).not.toMatch(/[<>[\]*`]|@\w/);
    const text = `# Title\n\n- ${words} <!-- rule:1 -->\n`;
    expect(await format(text, { parser: 'markdown' })).toBe(text);
    expect(lint({ strings: { text }, config: { 'line-length': false } }).text).toEqual([]);
  });
  await fc.assert(property, { seed: 11, numRuns: 1500 });
});

test.each([
  ['Use `a1()` instead of `b2()`.', 'Always prefer `a1()` over `b2()` — it is safer', true],
  [
    'Add a changelog entry for user-facing changes.',
    'Add changelog entries for every user-facing change: people read them.',
    true,
  ],
  ['Use `a1()` instead of `b2()`.', 'Use `b2()` instead of `a1()`.', false],
  ['Call `a1()` before `b2()`.', 'Call `b2()` before `a1()`.', false],
  ['Use `a1()` in handlers.', 'Never use `a1()` in handlers.', false],
  ['Use `a1()` in request handlers and jobs.', 'Use `c3()` in request handlers and jobs.', false],
  ['Never call `a1()` in request handlers.', 'Never call `c3()` in request handlers.', false],
])('%j and %j say the same: %s', (a, b, expected) => {
  expect(saysTheSame(a, b)).toBe(expected);
});

test.each([
  ['Use `clock.now()` instead of `Date.now()`: `fakeTimers` needs it.', ['clock', 'now']],
  ['Never call `oldApi()`; use `newApi()`.', ['newApi']],
  ['Replace `oldApi` with `newApi`.', ['newApi']],
  ['Convert with existing helpers (`toPoint`, `toBytes`) in `geometry`.', ['geometry']],
  ['Avoid `oldApi` in `src/core/`.', []],
  ['Put helpers in `lib/text.ts`, e.g. `slugify`.', ['lib/text.ts']],
  ['Use `newApi` rather than `oldApi`, and log it with `audit()`.', ['audit', 'newApi']],
])('%j tells people to use %j', (text, expected) => {
  expect(referencesOf(text)).toEqual(expected);
});

test('a score counts distinct pull requests, and age from the newest comment', () => {
  const from = (...prs) => prs.map((pr) => ({ pr, date: '2020-01-01' }));
  expect(
    [from(1, 1), from(1, 2), from(1, 2, 3), from(1, 2, 3, 4)].map((sources) => scoreRule(1, sources, '2020-06-01')),
  ).toEqual([0.6, 0.85, 0.95, 1]);
  expect(scoreRule(1, from(1, 2, 3, 4), '2040-01-01')).toBe(0.85);
});
